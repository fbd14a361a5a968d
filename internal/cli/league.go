package cli

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"github.com/parlor/parlor/internal/service/league"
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
	options, err := parseRoomOptions(c.Option)
	if err != nil {
		return err
	}
	created, err := c.Flags.report(ctx, http.MethodPost, "", map[string]any{
		"gameId": c.Game, "name": c.Name, "cycles": c.Cycles, "maxPlayers": c.MaxPlayers, "options": options,
	})
	if err != nil {
		return err
	}
	// The id alone goes to standard output, for scripts.
	fmt.Fprintln(env.Stdout, created.ID)
	start := Program() + " league start " + created.ID + " --server " + c.Flags.Server
	if c.Flags.KeyFile != "" {
		start += " --key-file " + shellWord(c.Flags.KeyFile)
	} else {
		start += " --key KEY"
	}
	fmt.Fprintf(env.Stderr, `%[1]s is open.
  watch:                    %[2]s/leagues/%[3]s
  a bot joins with:         %[4]s bot --server %[2]s --league %[3]s
  league.v2 players go to:  %[2]s/mcp/%[3]s
  when all are in:          %[5]s
`, created.Name, c.Flags.Server, created.ID, Program(), start)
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
