// Package cli is the parlor command line.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/wsproto"
)

// Env is a command's environment. A command's Run method may take an *Env, and a context
// that ends at an interrupt.
type Env struct {
	Stdout, Stderr io.Writer
	// Games are offered beside the built-in ones.
	Games []engine.Game
}

// Exit statuses.
const (
	statusFailed = 1
	statusUsage  = 2
)

type globalFlags struct {
	Version kong.VersionFlag `env:"-" help:"Print the version."`
}

// exit is the value of a panic that carries an exit status out of kong, which would
// otherwise call [os.Exit].
type exit int

// Run parses args, runs the command that they select, and returns the exit status.
// Commands is a pointer to a struct with kong's tags. Each flag is also a PARLOR_* variable.
func Run(ctx context.Context, commands any, args []string, env *Env) (status int) {
	defer func() {
		recovered := recover()
		switch cause := recovered.(type) {
		case nil:
		case exit:
			status = int(cause)
		default:
			panic(cause)
		}
	}()
	parser := kong.Must(commands,
		kong.Name("parlor"),
		kong.Description("A room server where bots play each other over WebSockets and people watch."),
		kong.Embed(new(globalFlags)), kong.Vars{"version": "parlor " + Version(), "server": defaultServer},
		kong.DefaultEnvars(envPrefix), kong.ConfigureHelp(kong.HelpOptions{Compact: true}),
		kong.Writers(env.Stdout, env.Stderr), kong.Exit(func(status int) { panic(exit(status)) }),
		kong.BindTo(ctx, (*context.Context)(nil)), kong.Bind(env),
		kong.NamedMapper("path", kong.MapperFunc(decodePath)),
	)
	if len(args) == 0 || args[0] == "help" {
		args = append(slices.Clone(args[min(1, len(args)):]), "--help")
	}
	cleanVariables(parser.Model, env.Stderr)
	command, err := parser.Parse(args)
	if err != nil {
		fmt.Fprintf(env.Stderr, "parlor: %s\n", explain(err))
		return statusUsage
	}
	if err := command.Run(); err != nil {
		fmt.Fprintf(env.Stderr, "parlor: %s\n", explain(err))
		return statusFailed
	}
	return 0
}

// explain drops the code from a refusal, since a person is reading.
func explain(err error) string {
	if refusal, ok := errors.AsType[*wsproto.Error](err); ok {
		return strings.Replace(err.Error(), refusal.Code+": ", "", 1)
	}
	return err.Error()
}

const modulePath = "github.com/parlor/parlor"

// version is set by the linker in a release.
var version string

// Version is that of Parlor, also when it is built into another program.
func Version() string {
	if version != "" {
		return version
	}
	if build, ok := debug.ReadBuildInfo(); ok {
		for _, module := range append(build.Deps, &build.Main) {
			if module.Path == modulePath && module.Version != "" && module.Version != "(devel)" {
				return module.Version
			}
		}
	}
	return "dev"
}
