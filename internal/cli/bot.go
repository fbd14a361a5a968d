package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"net/http"
	"net/url"
	"sync"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/cli/bot"
	"github.com/parlor/parlor/internal/game/builtin"
	"github.com/parlor/parlor/internal/service/league"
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

	Strategy string      `group:"The bot" xor:"bot" placeholder:"NAME" help:"A built-in strategy: random (the default) or strong."`
	Exec     commandFlag `group:"The bot" xor:"bot" placeholder:"COMMAND" help:"A program that reads one JSON line for each turn and prints one action."`
	UCI      commandFlag `group:"The bot" xor:"bot" name:"uci" placeholder:"COMMAND" help:"A chess or xiangqi engine."`
	Model    string      `group:"The bot" xor:"bot" name:"llm" placeholder:"MODEL" help:"A language model, at the server that --llm-url names."`

	Against []string `group:"Opponents" xor:"source" placeholder:"PLAYER" help:"Challenge these players, such as house:random or house:strong."`
	Queue   bool     `group:"Opponents" xor:"source" help:"Play from the queue. This is the default, unless challenges are accepted."`
	// PARLOR_LEAGUE is the server's, and means something else.
	League     string   `group:"Opponents" xor:"source" env:"PARLOR_BOT_LEAGUE" placeholder:"ID" help:"Join this league and play until it ends."`
	Accept     bool     `group:"Opponents" help:"Accept challenges from anyone. Otherwise they are declined."`
	AcceptFrom []string `group:"Opponents" placeholder:"PLAYER" help:"Accept challenges from these players."`

	MaxConcurrent *int    `group:"Challenges to accept" placeholder:"N" help:"Decline while playing this many matches; 0 for no limit. Default: 16, or no limit for a built-in strategy."`
	MinTurnSec    float64 `group:"Challenges to accept" default:"0.05" help:"Decline if a move gets fewer seconds. A clock counts as a fortieth of its time, plus its increment, so the default declines 1+0."`
	RatedOnly     bool    `group:"Challenges to accept" xor:"rated" help:"Decline unrated matches."`
	UnratedOnly   bool    `group:"Challenges to accept" xor:"rated" help:"Decline rated matches."`

	Room   playFlags   `embed:""`
	Runner runnerFlags `embed:""`
}

// maxMinTurnSec is the longest turn that a room can have: a week.
const maxMinTurnSec = 7 * 24 * 60 * 60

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
	case c.Runner.LLM.URL != "" && c.Strategy == "" && c.botName() == "random":
		return errors.New("--llm-url is set, so name the model with --llm, or another bot with --strategy, --exec or --uci")
	case c.MaxConcurrent != nil && *c.MaxConcurrent < 0:
		return errors.New("--max-concurrent must not be negative")
	case c.MinTurnSec < 0 || c.MinTurnSec > maxMinTurnSec || math.IsNaN(c.MinTurnSec):
		return fmt.Errorf("--min-turn-sec must be from 0 to %d", maxMinTurnSec)
	case !c.UCI.given && (len(c.Runner.UCIOption) > 0 || c.Runner.Nodes > 0 || c.Runner.Depth > 0):
		return errors.New("--uci-option, --nodes and --depth go with --uci; a flag for your own program goes inside the quotes of --exec")
	}
	return nil
}

func (c *botCommand) findMatches(ctx context.Context, run *botRun, seats int, options map[string]any) error {
	switch {
	case len(c.Against) > 0:
		return run.challenge(ctx, c.Against, max(c.Matches, 1), seats, options)
	case c.League != "":
		return run.playLeague(ctx, c.League)
	case c.Queue || !c.Accept && len(c.AcceptFrom) == 0:
		return run.queue(ctx)
	default:
		return run.awaitChallenges(ctx)
	}
}

// serverGame is what the server says of a game.
type serverGame struct {
	Name, Rules string
	Defaults    wsproto.Options
}

// findGame makes sure that the server has the game.
func (c *botCommand) findGame(ctx context.Context, api *client.Client) (serverGame, error) {
	if c.League != "" {
		report, err := fetchEntry(ctx, api, c.League, "")
		if err != nil {
			return serverGame{}, err
		}
		c.Game = cmp.Or(c.Game, report.GameID)
		if c.Game != report.GameID {
			return serverGame{}, fmt.Errorf("that league plays %s, not %s", report.GameID, c.Game)
		}
	}
	var meta struct{ Game serverGame }
	err := api.Call(ctx, http.MethodGet, "/api/games/"+url.PathEscape(c.Game)+"/meta", nil, &meta)
	return meta.Game, err
}

func (c *botCommand) openBot(env *Env, run *botRun, offered serverGame) (*bot.Runner, error) {
	registry, err := builtin.Registry(env.Games...)
	if err != nil {
		return nil, err
	}
	config := c.Runner.config(run.stderr)
	config.Trial, config.OnFault = len(c.Against) > 0, run.countFault
	if game, ok := registry.Game(c.Game); ok {
		config.Game = game.Info()
	} else {
		config.Game, config.LLM.Server = engine.Info{ID: c.Game, Name: offered.Name, Rules: offered.Rules}, run.api
	}
	if c.League != "" {
		config.LLM.League = func(ctx context.Context) (*league.Report, error) { return fetchLeague(ctx, run.api, c.League) }
	}
	run.ledger = config.LLM.Ledger
	for _, program := range []commandFlag{c.Exec, c.UCI} {
		if program.unquoted {
			fmt.Fprintf(run.stderr, "parlor: taking the command to be %#q; put it in quotes if it has flags of its own\n", program.text)
		}
	}
	return bot.Open(c.botName(), config)
}

// botName is the name for [bot.Open].
func (c *botCommand) botName() string {
	switch {
	case c.Exec.given:
		return "exec:" + c.Exec.text
	case c.UCI.given:
		return "uci:" + c.UCI.text
	case c.Model != "":
		return "llm:" + c.Model
	}
	return cmp.Or(c.Strategy, "random")
}

// defaultMaxConcurrent keeps strangers from starting any number of processes.
const defaultMaxConcurrent = 16

func (c *botCommand) terms() client.Terms {
	terms := client.Terms{MinTurn: wsproto.Seconds(c.MinTurnSec).Duration()}
	switch {
	case c.MaxConcurrent != nil:
		terms.MaxConcurrent = *c.MaxConcurrent
	case !bot.IsBuiltIn(c.botName()):
		terms.MaxConcurrent = defaultMaxConcurrent
	}
	if c.RatedOnly || c.UnratedOnly {
		terms.Rated = &c.RatedOnly
	}
	return terms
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
