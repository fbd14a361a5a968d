package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/enginetest"
	"github.com/parlor/parlor/internal/cli/scaffold"
	"github.com/parlor/parlor/internal/game/builtin"
	"github.com/parlor/parlor/internal/game/wasm"
)

// GameCommands are the commands that write and check a game.
type GameCommands struct {
	Game struct {
		New   gameNewCommand   `cmd:"" help:"Write a working game with a renderer, in Go or JavaScript."`
		Check gameCheckCommand `cmd:"" help:"Run the conformance kit on a plugin."`
	} `cmd:"" help:"Write and check a game of your own."`
}

type gameNewCommand struct {
	Name     string `arg:"" type:"path" help:"The folder to make, which also names the game, such as dice-race."`
	Language string `enum:"go,js" default:"go" help:"go for a Go module, or js for one file that needs no toolchain."`
	Module   string `placeholder:"PATH" help:"The Go module's path. Default: example.com/NAME."`
	Parlor   string `env:"PARLOR_SOURCE" placeholder:"DIR|URL|VERSION" help:"What to build against: a checkout, a git URL with an optional #branch or #tag, or a published version. Default: the source that this program came with, or else its version."`
}

func (c *gameNewCommand) Run(ctx context.Context, env *Env) error {
	project := scaffold.Project{Dir: c.Name, Module: c.Module, Parlor: ExpandHome(strings.TrimSpace(c.Parlor))}
	registry, err := builtin.Registry()
	if err != nil {
		return err
	}
	if _, taken := registry.Game(project.GameID()); taken {
		return fmt.Errorf("a built-in game has the id %s; choose another name", project.GameID())
	}
	if c.Language == "js" {
		return c.writeScript(project, env)
	}
	if project.Parlor == "" {
		project.Parlor, err = scaffold.FindParlor(Version())
		if err != nil {
			return err
		}
	}
	if err := project.Write(ctx); err != nil {
		return err
	}
	_, err = fmt.Fprintf(env.Stdout, `Wrote the game %s in %s. Its rules are in game/game.go. In that folder:
  test it:     go test ./...
  serve it:    go run ./server serve --demo
  drop it in:  GOOS=wasip1 GOARCH=wasm go build -buildmode=c-shared -o plugins/%[1]s.wasm ./plugin
`, project.GameID(), c.Name)
	return err
}

func (c *gameNewCommand) writeScript(project scaffold.Project, env *Env) error {
	if c.Module != "" {
		return errors.New("--module is for a game in Go; leave it out with --language js")
	}
	file, err := project.WriteScript()
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(env.Stdout, `Wrote the game %s in %s.
  play it:   parlor serve --plugins %s
             and open /play?game=%[1]s; each change that you save is live within seconds
  check it:  parlor game check %[2]s
`, project.GameID(), file, c.Name)
	return err
}

type gameCheckCommand struct {
	File    string        `arg:"" type:"path" help:"The plugin's .js or .wasm file."`
	Matches int           `short:"n" default:"3" help:"Random matches for each number of seats, beside those with timeouts and forfeits."`
	Seed    uint64        `placeholder:"N" help:"Play other matches."`
	Option  []string      `sep:"none" placeholder:"NAME=VALUE" help:"One of the game's options. Repeatable."`
	Time    time.Duration `default:"15s" placeholder:"TIME" help:"About how long to take; a slow game has only some positions examined. 0 examines all. Default: 15s."`

	Limits pluginLimitFlags `embed:""`
}

// Validate is a kong hook that checks the flags.
func (c *gameCheckCommand) Validate() error {
	if c.Matches < 1 {
		return fmt.Errorf("--matches must be at least 1, not %d", c.Matches)
	}
	if c.Time < 0 {
		return fmt.Errorf("--time must not be negative, and is %v", c.Time)
	}
	return nil
}

func (c *gameCheckCommand) Run(ctx context.Context, env *Env) error {
	report := newCheckProgress(env.Stderr)
	defer report.clear()
	report.say("loading " + c.File)
	game, err := wasm.Load(ctx, c.File, c.Limits.limits(), report.note)
	if err != nil {
		return err
	}
	if _, err := builtin.Registry(game); err != nil {
		return err
	}
	info := game.Info()
	config := enginetest.Config{Matches: c.Matches, Seed: c.Seed, Budget: c.Time, Options: engine.Options{}, TextOptions: map[string]string{}}
	for _, setting := range c.Option {
		if err := setGameOption(&config, info, setting); err != nil {
			return err
		}
	}
	checked := make(chan error, 1)
	go func() { checked <- checkGame(game, config, report) }()
	select {
	case err = <-checked:
	case <-ctx.Done():
		return fmt.Errorf("the check of %s was interrupted", c.File)
	}
	if err != nil {
		return fmt.Errorf("%s fails: %w", c.File, err)
	}
	report.clear()
	_, err = fmt.Fprintf(env.Stdout, "ok: %s (%s), version %s\n  secrets: %t, strategy: %t, renderer: %t\n  rules: %t, text view: %t, notation: %t\n  %s\n",
		info.ID, info.Name, info.Version, info.Secrets, info.Strategy != nil, info.Renderer != "",
		info.Rules != "", info.TextView != nil, info.Notation.Write != nil, report.summary())
	return err
}

// checkGame runs the conformance kit with random moves, and then with the game's own
// strategy, which house bots will use.
func checkGame(game engine.Game, config enginetest.Config, report *checkProgress) error {
	strategy, budget := game.Info().Strategy, config.Budget
	if strategy != nil {
		config.Budget -= budget / 3
	}
	config.Progress = report.beginPass("random play")
	if err := enginetest.Check(game, config); err != nil {
		return err
	}
	if strategy == nil {
		return nil
	}
	config.Choose, config.Matches, config.Budget = strategy, 1, budget/3
	config.Progress = report.beginPass("its strategy")
	if err := enginetest.Check(game, config); err != nil {
		return fmt.Errorf("played by its strategy: %w", err)
	}
	return nil
}

// setGameOption reads one --option into the config.
func setGameOption(config *enginetest.Config, info engine.Info, setting string) (err error) {
	name, text, _ := strings.Cut(setting, "=")
	name, text = strings.TrimSpace(name), strings.TrimSpace(text)
	for _, option := range info.Options {
		if option.Name == name {
			config.Options[name], err = option.Parse(text)
			return err
		}
	}
	for _, option := range info.TextOptions {
		if option.Name == name {
			config.TextOptions[name], err = option.Parse(text)
			return err
		}
	}
	return fmt.Errorf("%s has no option %q", info.ID, name)
}
