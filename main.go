package parlor

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/cli"
)

// Main runs the parlor command with more games than the built-in ones, and exits.
// It reads [os.Args], and stops gracefully on an interrupt or SIGTERM.
func Main(games ...engine.Game) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal kills at once
	os.Exit(cli.Run(ctx, new(commands), os.Args[1:], &cli.Env{Stdout: os.Stdout, Stderr: os.Stderr, Games: games}))
}

// commands are in the order of the help, which groups them by who uses them.
type commands struct {
	cli.BotCommands    `embed:"" group:"Play and compare bots:"`
	cli.ModelCommands  `embed:"" group:"Play and compare bots:"`
	cli.SimCommands    `embed:"" group:"Play and compare bots:"`
	cli.LeagueCommands `embed:"" group:"Run a league:"`
	cli.GameCommands   `embed:"" group:"Write a game:"`

	Serve             serveCommand `cmd:"" group:"Run a server:" help:"Run the server."`
	cli.DataCommands  `embed:"" group:"Run a server:"`
	cli.AdminCommands `embed:"" group:"Act on a running server, with its admin key:"`
}
