package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/cli/bot"
	"github.com/parlor/parlor/internal/game/builtin"
	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

// BotCommands are the commands that run and check bots.
type BotCommands struct {
	Bot    botCommand    `cmd:"" help:"Connect a bot to a server and play."`
	Match  matchCommand  `cmd:"" help:"Play bots against each other, with no server, and compare them."`
	View   viewCommand   `cmd:"" help:"Show the standings and replays of local matches in a browser."`
	Verify verifyCommand `cmd:"" help:"Check match records against their seeds and the rules."`
}

type botCommand struct {
	Account botAccount `embed:""`
	Game    string     `placeholder:"ID" help:"The game to play, such as tic_tac_toe. A league brings its own."`
	Matches int        `short:"n" placeholder:"N" help:"Stop after this many matches. Default: 1 with --against, otherwise no end."`

	Strategy string `group:"The bot" xor:"bot" placeholder:"NAME" help:"A built-in strategy: random (the default) or strong."`
	Exec     string `group:"The bot" xor:"bot" placeholder:"COMMAND" help:"A program that reads one JSON line for each turn and prints one action."`
	UCI      string `group:"The bot" xor:"bot" name:"uci" placeholder:"COMMAND" help:"A chess or xiangqi engine."`

	Against []string `group:"Opponents" xor:"source" placeholder:"PLAYER" help:"Challenge these players, such as house:random or house:strong."`
	Queue   bool     `group:"Opponents" xor:"source" help:"Play from the queue. This is the default, unless challenges are accepted."`
	// PARLOR_LEAGUE is the server's, and means something else.
	League     string   `group:"Opponents" xor:"source" env:"PARLOR_BOT_LEAGUE" placeholder:"ID" help:"Join this league and play until it ends."`
	Accept     bool     `group:"Opponents" help:"Accept challenges from anyone. Otherwise they are declined."`
	AcceptFrom []string `group:"Opponents" placeholder:"PLAYER" help:"Accept challenges from these players."`

	Room   playFlags   `embed:""`
	Runner runnerFlags `embed:""`
}

// Validate is kong's hook.
func (c *botCommand) Validate() error {
	switch {
	case c.Game == "" && c.League == "":
		return errors.New("say what to play with --game, such as --game tic_tac_toe")
	case c.Matches < 0:
		return fmt.Errorf("--matches must not be negative, and is %d", c.Matches)
	case c.Matches > 0 && c.League != "":
		return errors.New("--matches cannot go with --league, which is played to its end")
	case c.Strategy != "" && c.Strategy != "random" && c.Strategy != "strong":
		return fmt.Errorf("--strategy must be random or strong, not %q", c.Strategy)
	case (len(c.Room.Option) > 0 || c.Room.Clock != "") && len(c.Against) == 0:
		return errors.New("--option and --clock go with --against, since only a challenger sets a room's options")
	}
	return nil
}

func (c *botCommand) Run(ctx context.Context, env *Env) error {
	options, err := c.Room.options()
	if err != nil {
		return err
	}
	api, err := c.Account.reach(ctx)
	if err != nil {
		return err
	}
	seats, err := c.findGame(ctx, api)
	if err != nil {
		return err
	}
	stderr := &lockedWriter{w: env.Stderr}
	chosen, err := c.openBot(env, stderr)
	if err != nil {
		return err
	}
	defer chosen.Close()
	if err := chosen.Warm(ctx); err != nil {
		return err
	}
	release, err := c.Account.signIn(ctx, api, stderr)
	if err != nil {
		return err
	}
	defer release()

	playing, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	run := newBotRun(chosen, api, env.Stdout, fail)
	session, err := api.Connect(playing, client.Bot{
		Choose: run.choose, OnEvent: run.observe, Games: []string{c.Game}, Logger: plainLogger(stderr),
		Accept: func(room wsproto.RoomState) bool {
			return run.answerChallenge(room, c.accepts(room.CreatedBy), c.Matches)
		},
	})
	if err != nil {
		return err
	}
	var watching sync.WaitGroup
	watching.Go(func() { fail(session.Wait()) })

	run.begin(session, c.Game)
	if err = c.play(playing, run, seats, options); err == nil {
		err = run.waitUntil(playing, func() bool { return run.underWay == 0 })
	}
	err = cmp.Or(context.Cause(playing), err)
	session.Close()
	watching.Wait()
	if run.sumUp(); ctx.Err() != nil {
		return nil // an interrupt is the usual way to stop
	}
	return err
}

func (c *botCommand) play(ctx context.Context, run *botRun, seats int, options map[string]any) error {
	switch {
	case len(c.Against) > 0:
		return run.challenge(ctx, c.Against, max(c.Matches, 1), seats, options)
	case c.League != "":
		return run.playLeague(ctx, c.League)
	case c.Queue || !c.Accept && len(c.AcceptFrom) == 0:
		return run.queue(ctx, c.Matches)
	default:
		return run.awaitChallenges(ctx, c.Matches)
	}
}

// findGame makes sure that the server has the game, and returns its usual number of seats.
func (c *botCommand) findGame(ctx context.Context, api *client.Client) (seats int, err error) {
	if c.League != "" {
		league, err := fetchLeague(ctx, api, c.League)
		if err != nil {
			return 0, err
		}
		if c.Game = cmp.Or(c.Game, league.GameID); c.Game != league.GameID {
			return 0, fmt.Errorf("that league plays %s, not %s", league.GameID, c.Game)
		}
	}
	var meta struct {
		Game struct{ Defaults wsproto.Options }
	}
	err = api.Call(ctx, http.MethodGet, "/api/games/"+url.PathEscape(c.Game)+"/meta", nil, &meta)
	return meta.Game.Defaults.Seats, err
}

func (c *botCommand) openBot(env *Env, stderr io.Writer) (*bot.Runner, error) {
	registry, err := builtin.Registry(env.Games...)
	if err != nil {
		return nil, err
	}
	config := c.Runner.config(stderr)
	config.Game, config.Trial = engine.Info{ID: c.Game}, true
	if game, ok := registry.Game(c.Game); ok {
		config.Game = game.Info()
	}
	name := cmp.Or(c.Strategy, "random")
	if c.Exec != "" {
		name = "exec:" + c.Exec
	} else if c.UCI != "" {
		name = "uci:" + c.UCI
	}
	return bot.Open(name, config)
}

func (c *botCommand) accepts(challengerID string) bool {
	return c.Accept || slices.ContainsFunc(c.AcceptFrom, func(who string) bool {
		who = strings.TrimSpace(who)
		return who == challengerID || player.IDOf(who) == challengerID
	})
}

func plainLogger(w io.Writer) *slog.Logger {
	return slog.New(slog.NewTextHandler(w, &slog.HandlerOptions{ReplaceAttr: func(_ []string, attr slog.Attr) slog.Attr {
		if attr.Key == slog.TimeKey {
			attr.Value = slog.StringValue(attr.Value.Time().Format(time.TimeOnly))
		}
		return attr
	}}))
}

// lockedWriter lets rooms and processes share an output.
type lockedWriter struct {
	mu sync.Mutex
	w  io.Writer
}

func (l *lockedWriter) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.w.Write(p)
}
