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

type commands struct {
	Serve serveCommand `cmd:"" help:"Run the server."`

	cli.DataCommands   `embed:""`
	cli.AdminCommands  `embed:""`
	cli.BotCommands    `embed:""`
	cli.ModelCommands  `embed:""`
	cli.SimCommands    `embed:""`
	cli.LeagueCommands `embed:""`
	cli.GameCommands   `embed:""`
}
