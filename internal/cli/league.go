package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"os"
	"strings"

	"github.com/parlor/parlor/internal/decode"
	"github.com/parlor/parlor/internal/league"
	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

// LeagueCommands are the commands that run a league.
type LeagueCommands struct {
	League struct {
		Create leagueCreateCommand `cmd:"" help:"Open a league for players to join."`
		Start  leagueStartCommand  `cmd:"" help:"Close a league's entries and begin play."`
		Show   leagueShowCommand   `cmd:"" help:"Print a league's standings, and why players lost technically."`
	} `cmd:"" help:"Run a round-robin league."`
}

type organiserFlags struct {
	Server  string `default:"http://127.0.0.1:3000" help:"The server's URL."`
	Key     string `placeholder:"KEY" help:"Your API key, or the admin key."`
	KeyFile string `placeholder:"FILE" help:"File that holds the key, such as parlor-data/admin.key."`
}

func (f *organiserFlags) baseURL() string {
	base := strings.TrimRight(strings.TrimSpace(f.Server), "/")
	if !strings.Contains(base, "://") {
		return "http://" + base
	}
	return base
}

// call makes a request below /api/leagues.
func (f *organiserFlags) call(ctx context.Context, method, path string, body, data any) error {
	key := []byte(f.Key)
	if f.KeyFile != "" {
		file, err := os.ReadFile(f.KeyFile)
		if err == nil {
			key, err = decode.Text(file)
		}
		if err != nil {
			return fmt.Errorf("--key-file: %w", err)
		}
	}
	api := client.Client{Server: f.baseURL(), Key: strings.TrimSpace(string(key))}
	err := api.Call(ctx, method, "/api/leagues"+path, body, data)
	if cause, ok := errors.AsType[*net.OpError](err); ok {
		return fmt.Errorf("cannot reach %s (%w); is parlor serve running, and --server right?", api.Server, cause.Err)
	}
	if wsproto.CodeOf(err) == wsproto.CodeAuthRequired {
		return errors.New("this needs a player's key or the admin's: give --key, or --key-file parlor-data/admin.key")
	}
	return err
}

// report makes a request that is answered with a whole league.
func (f *organiserFlags) report(ctx context.Context, method, path string, body any) (*league.Report, error) {
	var data struct {
		League league.Report `json:"league"`
	}
	err := f.call(ctx, method, path, body, &data)
	return &data.League, err
}

func leaguePath(id string) string { return "/" + url.PathEscape(strings.TrimSpace(id)) }

type leagueCreateCommand struct {
	Flags      organiserFlags `embed:""`
	Game       string         `required:"" placeholder:"ID" help:"A game for two seats, such as even_odd or chess."`
	Name       string         `env:"-" placeholder:"TEXT" help:"The league's name. Default: after the game."`
	Cycles     int            `default:"1" help:"How often each pair meets. Sides swap each time."`
	MaxPlayers *int           `placeholder:"N" help:"Start as soon as this many have joined."`
	Option     []string       `sep:"none" placeholder:"NAME=VALUE" help:"Room option for every match, such as turnSec=5. Repeatable."`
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
	Flags organiserFlags `embed:""`
	ID    string         `arg:"" help:"The league's id."`
}

func (c *leagueStartCommand) Run(ctx context.Context, env *Env) error {
	report, err := c.Flags.report(ctx, http.MethodPost, leaguePath(c.ID)+"/start", nil)
	if err == nil {
		writeLeagueHeading(env.Stdout, report)
	}
	return err
}

type leagueShowCommand struct {
	Flags  organiserFlags `embed:""`
	ID     string         `arg:"" optional:"" help:"The league's id. Default: the newest league."`
	Rounds bool           `xor:"form" env:"-" help:"List every match too."`
	CSV    bool           `xor:"form" env:"-" name:"csv" help:"Print the standings as CSV."`
}

func (c *leagueShowCommand) Run(ctx context.Context, env *Env) error {
	if c.ID == "" {
		var newest struct {
			Leagues []league.League `json:"leagues"`
		}
		if err := c.Flags.call(ctx, http.MethodGet, "?limit=1", nil, &newest); err != nil {
			return err
		}
		if len(newest.Leagues) == 0 {
			return errors.New("the server has no league yet; parlor league create opens one")
		}
		c.ID = newest.Leagues[0].ID
	}
	report, err := c.Flags.report(ctx, http.MethodGet, leaguePath(c.ID), nil)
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
