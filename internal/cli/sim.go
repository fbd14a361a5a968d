package cli

import (
	"context"
	"os"

	"github.com/parlor/parlor/internal/cli/sim"
)

// SimCommands are the commands that run a game's rules for another program.
type SimCommands struct {
	Sim simCommand `cmd:"" help:"Run games for a program that searches or trains: JSON lines in, JSON lines out."`
}

type simCommand struct {
	Rules rulesFlags `embed:""`
}

// Help is kong's hook.
func (*simCommand) Help() string {
	return `Each line is a request, or an array of them, and gets one line in answer. For example:

    {"op":"start","env":1,"gameId":"tic_tac_toe"}
    {"op":"step","env":1,"seat":0,"action":{"position":4}}

The operations are ` + sim.Operations() + `. docs/sdk.md describes them.`
}

func (c *simCommand) Run(ctx context.Context, env *Env) error {
	registry, err := c.Rules.load(ctx, env)
	if err != nil {
		return err
	}
	// A read of standard input cannot be interrupted, nor can a playout, which may take hours. So
	// they are left behind at a signal, or once nobody waits for the answer.
	served := make(chan error, 1)
	go func() { served <- sim.New(registry).Serve(os.Stdin, env.Stdout) }()
	select {
	case err := <-served:
		return err
	case <-sim.Abandoned(env.Stdout):
		return nil
	case <-ctx.Done():
		return nil
	}
}
