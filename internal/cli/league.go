package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/parlor/parlor/internal/league"
)

// LeagueCommands are the commands that run a league.
type LeagueCommands struct {
	League struct {
		Create leagueCreateCommand `cmd:"" help:"Open a league for players to join."`
		Start  leagueStartCommand  `cmd:"" help:"Close a league's entries and begin play."`
		Show   leagueShowCommand   `cmd:"" help:"Print a league's standings, and why players lost technically."`
	} `cmd:"" help:"Run a round-robin league."`
}

// report makes a request below /api/leagues that is answered with a whole league.
func (f *serverFlags) report(ctx context.Context, method, path string, body any) (*league.Report, error) {
	var data struct {
		League league.Report `json:"league"`
	}
	err := f.call(ctx, method, "/api/leagues"+path, body, &data)
	return &data.League, err
}

type leagueCreateCommand struct {
	Flags      serverFlags `embed:""`
	Game       string      `required:"" placeholder:"ID" help:"A game for two seats, such as even_odd or chess."`
	Name       string      `env:"-" placeholder:"TEXT" help:"The league's name. Default: after the game."`
	Cycles     int         `default:"1" help:"How often each pair meets. Sides swap each time."`
	MaxPlayers *int        `placeholder:"N" help:"Start as soon as this many have joined."`
	Option     []string    `sep:"none" placeholder:"NAME=VALUE" help:"Room option for every match, such as turnSec=5. Repeatable."`
}

func (c *leagueCreateCommand) Run(ctx context.Context, env *Env) error {
	options := make(map[string]any)
	for _, option := range c.Option {
		name, value, ok := strings.Cut(option, "=")
		if !ok {
			return fmt.Errorf("--option must be like turnSec=5, not %q", option)
		}
		name, value = strings.TrimSpace(name), strings.TrimSpace(value)
		if options[name] = value; json.Valid([]byte(value)) {
			options[name] = json.RawMessage(value)
		}
	}
	created, err := c.Flags.report(ctx, http.MethodPost, "", map[string]any{
		"gameId": c.Game, "name": c.Name, "cycles": c.Cycles, "maxPlayers": c.MaxPlayers, "options": options,
	})
	if err != nil {
		return err
	}
	// The id alone goes to standard output, for scripts.
	fmt.Fprintln(env.Stdout, created.ID)
	fmt.Fprintf(env.Stderr, `%[1]s is open.
  bots join with:           POST %[2]s/api/leagues/%[3]s/join
  league.v2 players go to:  %[2]s/mcp/%[3]s
  when all are in:          parlor league start %[3]s
`, created.Name, c.Flags.baseURL(), created.ID)
	return nil
}

type leagueStartCommand struct {
	Flags serverFlags `embed:""`
	ID    string      `arg:"" help:"The league's id."`
}

func (c *leagueStartCommand) Run(ctx context.Context, env *Env) error {
	report, err := c.Flags.report(ctx, http.MethodPost, segment(c.ID)+"/start", nil)
	if err == nil {
		writeLeagueHeading(env.Stdout, report)
	}
	return err
}

type leagueShowCommand struct {
	Flags  serverFlags `embed:""`
	ID     string      `arg:"" optional:"" help:"The league's id. Default: the newest league."`
	Rounds bool        `xor:"form" env:"-" help:"List every match too."`
	CSV    bool        `xor:"form" env:"-" name:"csv" help:"Print the standings as CSV."`
}

func (c *leagueShowCommand) Run(ctx context.Context, env *Env) error {
	if c.ID == "" {
		var newest struct {
			Leagues []league.League `json:"leagues"`
		}
		if err := c.Flags.call(ctx, http.MethodGet, "/api/leagues?limit=1", nil, &newest); err != nil {
			return err
		}
		if len(newest.Leagues) == 0 {
			return errors.New("the server has no league yet; parlor league create opens one")
		}
		c.ID = newest.Leagues[0].ID
	}
	report, err := c.Flags.report(ctx, http.MethodGet, segment(c.ID), nil)
	if err != nil {
		return err
	}
	if c.CSV {
		_, err := env.Stdout.Write(league.CSV(report.Standings))
		return err
	}
	writeLeague(env.Stdout, report, c.Rounds)
	return nil
}
