package cli

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/parlor/parlor/internal/cli/bot/command"
	"github.com/parlor/parlor/internal/service/league"
)

// LeagueCommands are the commands that run a league.
type LeagueCommands struct {
	League struct {
		Create   leagueCreateCommand   `cmd:"" help:"Open a league for players to join."`
		Start    leagueStartCommand    `cmd:"" help:"Begin a league's play."`
		Show     leagueShowCommand     `cmd:"" help:"Print a league's standings, and why players lost technically."`
		Withdraw leagueWithdrawCommand `cmd:"" help:"Leave a league. Once it has started, that is final."`
		Remove   leagueRemoveCommand   `cmd:"" help:"Take a player out of a league that you organise."`
		Replay   leagueReplayCommand   `cmd:"" help:"Have an aborted match played again, in a league that you organise."`
	} `cmd:"" help:"Run a league: a round robin, a Swiss or a knockout."`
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
	Flags         serverFlags `embed:""`
	Game          string      `required:"" placeholder:"ID" help:"The game, such as even_odd or chess."`
	Name          string      `env:"-" placeholder:"NAME" help:"The league's name. Default: after the game."`
	Format        string      `env:"-" default:"round_robin" enum:"round_robin,swiss,knockout" help:"Who meets whom: round_robin, swiss or knockout."`
	Cycles        int         `default:"1" help:"How often each pair meets in a round robin. Sides swap each time."`
	RoundCount    *int        `env:"-" aliases:"rounds" placeholder:"N" help:"The rounds of a Swiss. Default: as many as a knockout would have."`
	MaxTieMatches *int        `env:"-" placeholder:"N" help:"The most matches that a drawn tie of a knockout may take. Default: 4."`
	StartsAt      string      `env:"-" placeholder:"TIME" help:"Start at this time, such as 2030-01-31T15:00:00Z, or after a delay, such as 90m."`
	MaxPlayers    *int        `placeholder:"N" help:"Start as soon as this many have joined."`
	Option        []string    `sep:"none" placeholder:"NAME=VALUE" help:"Room option for every match, such as turnSec=5 or seats=4. Repeatable."`
	Openings      string      `env:"-" placeholder:"random:N|FILE" help:"Start each round from the next opening of a book (moves, PGN or EPD), or from N random moves. Such matches are unrated."`
	Rules         rulesFlags  `embed:""`
}

func (c *leagueCreateCommand) Run(ctx context.Context, env *Env) error {
	options, err := parseRoomOptions(c.Option)
	if err != nil {
		return err
	}
	openings, err := c.readOpenings(ctx, env, options)
	if err != nil {
		return err
	}
	if delay, err := time.ParseDuration(c.StartsAt); err == nil {
		c.StartsAt = time.Now().Add(delay).UTC().Format(time.RFC3339Nano)
	}
	created, err := c.Flags.report(ctx, http.MethodPost, "", map[string]any{
		"gameId": c.Game, "name": c.Name, "cycles": c.Cycles, "maxPlayers": c.MaxPlayers, "options": options,
		"format": c.Format, "roundCount": c.RoundCount, "maxTieMatches": c.MaxTieMatches, "startsAt": c.StartsAt, "openings": openings,
	})
	if err != nil {
		return err
	}
	// The id alone goes to standard output, for scripts.
	fmt.Fprintln(env.Stdout, created.ID)
	start := Program() + " league start " + created.ID + " --server " + c.Flags.Server
	if c.Flags.KeyFile != "" {
		start += " --key-file " + command.Quote(c.Flags.KeyFile)
	} else {
		start += " --key KEY"
	}
	fmt.Fprintf(env.Stderr, `%[1]s is open.
  watch:                    %[2]s/leagues/%[3]s
  a bot joins with:         %[4]s bot --server %[2]s --league %[3]s
`, created.Name, c.Flags.Server, created.ID, Program())
	if created.Seats == 2 {
		fmt.Fprintf(env.Stderr, "  league.v2 players go to:  %s/mcp/%s\n", c.Flags.Server, created.ID)
	}
	if created.StartsAt.IsZero() {
		fmt.Fprintf(env.Stderr, "  when all are in:          %s\n", start)
	} else {
		fmt.Fprintf(env.Stderr, "  it starts by itself at:   %s\n", created.StartsAt.Local().Format(time.RFC1123))
	}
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

type leagueWithdrawCommand struct {
	Flags serverFlags `embed:""`
	ID    string      `arg:"" help:"The league's id."`
}

func (c *leagueWithdrawCommand) Run(ctx context.Context, env *Env) error {
	report, err := c.Flags.report(ctx, http.MethodPost, segment(c.ID)+"/withdraw", nil)
	if err == nil {
		fmt.Fprintf(env.Stdout, "You are no longer playing in %s.\n", printable(report.Name))
	}
	return err
}

type leagueRemoveCommand struct {
	Flags  serverFlags `embed:""`
	ID     string      `arg:"" help:"The league's id."`
	Player string      `arg:"" help:"The player: P03, agent-ada or a name."`
}

func (c *leagueRemoveCommand) Run(ctx context.Context, env *Env) error {
	report, err := c.Flags.report(ctx, http.MethodGet, segment(c.ID), nil)
	if err != nil {
		return err
	}
	player, err := findEntrant(report, c.Player)
	if err != nil {
		return err
	}
	_, err = c.Flags.report(ctx, http.MethodPost, segment(c.ID)+"/players"+segment(player.PlayerID)+"/remove", nil)
	if err == nil {
		fmt.Fprintf(env.Stdout, "%s %s is no longer playing in %s.\n", player.Alias, printable(player.Name), printable(report.Name))
	}
	return err
}

// findEntrant tries ids before names, since a player chooses its name and could take another's id for it.
func findEntrant(report *league.Report, given string) (league.Standing, error) {
	var named []league.Standing
	for _, s := range report.Standings {
		if s.PlayerID == given || s.Alias == given {
			return s, nil
		}
		if s.Name == given {
			named = append(named, s)
		}
	}
	switch len(named) {
	case 0:
		return league.Standing{}, fmt.Errorf("the league has no player %q; parlor league show lists them", given)
	case 1:
		return named[0], nil
	default:
		return league.Standing{}, fmt.Errorf("%d players are named %q; give an id, such as %s or %s", len(named), given, named[0].Alias, named[1].Alias)
	}
}

type leagueReplayCommand struct {
	Flags serverFlags `embed:""`
	ID    string      `arg:"" help:"The league's id."`
	Match string      `arg:"" help:"The aborted match, such as R2M1."`
}

func (c *leagueReplayCommand) Run(ctx context.Context, env *Env) error {
	_, err := c.Flags.report(ctx, http.MethodPost, segment(c.ID)+"/matches"+segment(c.Match)+"/replay", nil)
	if err == nil {
		fmt.Fprintf(env.Stdout, "%s will be played again as soon as its players are free.\n", c.Match)
	}
	return err
}

type leagueShowCommand struct {
	Flags      serverFlags `embed:""`
	ID         string      `arg:"" optional:"" help:"The league's id. Default: the newest league."`
	Rounds     bool        `xor:"form" env:"-" help:"List every match too."`
	CSV        bool        `xor:"form" env:"-" name:"csv" help:"Print the standings as CSV."`
	AllColumns bool        `xor:"form" env:"-" name:"full-csv" help:"Print the standings as CSV, with ties and performance ratings too."`
	MatchesCSV bool        `xor:"form" env:"-" name:"matches-csv" help:"Print every match as CSV, with its result, cause and link."`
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
	switch {
	case c.CSV || c.AllColumns:
		_, err = env.Stdout.Write(report.StandingsCSV(c.AllColumns))
	case c.MatchesCSV:
		_, err = env.Stdout.Write(report.MatchesCSV(strings.TrimRight(c.Flags.Server, "/")))
	default:
		writeLeague(env.Stdout, report, c.Rounds)
	}
	return err
}
