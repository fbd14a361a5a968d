// Package bot runs the bots that the command line offers: built-in strategies,
// programs that speak JSON lines, UCI engines and language models. One [Runner] serves
// every kind. It does not know whether a room is on a server or in this process.
//
// For each match, a caller takes a [Seat], prepares it before the seat gets ready,
// passes it every event, asks it for each move, and leaves it.
package bot

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

const (
	defaultStartupTime   = 30 * time.Second
	defaultMaxRejections = 3
)

// Config is what every kind of bot is told. Its writers and functions are used from
// several goroutines.
type Config struct {
	// Game needs only its ID if the rules are not at hand.
	Game engine.Info
	// Name is what messages call the bot. The default is its command.
	Name string
	// Stderr gets warnings, and a line for each fault that is not fatal.
	Stderr io.Writer
	// Log gets what a program prints beside its answers. The default is Stderr.
	Log io.Writer
	// Dir is a program's working folder, from which its command is read too.
	Dir string
	// Plugins is the folder of the run's own games, if it has one. A program is told it, so
	// that it can simulate them.
	Plugins string
	// CanSearch reports that every seat will be given [Seat.OfferSearch].
	CanSearch bool
	// Compared reports that the run is there to compare bots. A model whose URL, key or name
	// is wrong then stops it, rather than be credited with its fallback's results.
	Compared bool
	// StartupTime bounds a program's preparation for a match. The default is 30 seconds.
	StartupTime time.Duration
	// Results has a program told how each match ended.
	Results bool
	UCI     UCIConfig
	LLM     LLMConfig

	// FailFast makes every fault fatal.
	FailFast bool
	// Trial makes a fault fatal if the bot has yet to play a legal move.
	Trial bool
	// OnFault, if set, hears of each fault, before the call that met it returns.
	OnFault func(*Fault)
}

// Move is a bot's answer to a turn.
type Move struct {
	// Action is nil if the bot gives none.
	Action json.RawMessage
	Note   string
	// Eval is how good the bot thinks that its position is.
	Eval *float64
}

// A brain is one kind of bot. It is safe for concurrent use.
type brain interface {
	// sit takes a seat in a new match.
	sit(seat int, random *rand.Rand) player
	// close ends the bot's processes. No player may be in use.
	close()
}

// A player is a brain in one seat of one match, for one goroutine at a time. Its
// errors are a [*Fault], or else the context's.
type player interface {
	prepare(ctx context.Context) error
	observe(event wsproto.Event)
	choose(ctx context.Context, turn client.Turn) (Move, error)
	// restart replaces the player's process, and returns that one's last lines of
	// standard error.
	restart() (stderr []string)
	leave()
}

// inProcess gives a player that has no process the methods that it has no use for.
type inProcess struct{}

func (inProcess) prepare(context.Context) error { return nil }
func (inProcess) restart() []string             { return nil }
func (inProcess) leave()                        {}

// Runner is a bot that plays any number of matches of one game. It is safe for
// concurrent use. Each match that runs at the same time has a process of its own, and
// processes are kept for later matches.
type Runner struct {
	config Config
	brain  brain
	name   string // as given to Open
	// maxRejections is how often the bot may break the rules in one turn.
	maxRejections int
	*reputation
}

// reputation is what a runner shares with its twins.
type reputation struct {
	// proven is set once a room has accepted one of the bot's moves.
	proven atomic.Bool
	warned sync.Map // the topics of the warnings that have been printed
}

// Open makes the bot that a user names: random, strong, exec:COMMAND, uci:COMMAND or
// llm:MODEL. It checks that a command names a program, but starts none.
func Open(name string, config Config) (*Runner, error) {
	kind, command, _ := strings.Cut(name, ":")
	config.Name = cmp.Or(config.Name, strings.TrimSpace(command), name)
	config.Log = cmp.Or(config.Log, config.Stderr)
	config.StartupTime = cmp.Or(config.StartupTime, defaultStartupTime)
	r := &Runner{config: config, name: name, maxRejections: defaultMaxRejections, reputation: new(reputation)}
	var err error
	switch {
	case name == "random":
		r.brain = randomBot{}
	case name == "strong":
		r.brain, err = openStrong(r)
	case kind == "exec":
		r.brain, err = openExec(r, command)
	case kind == "uci":
		r.brain, err = openUCI(r, command)
	case kind == "llm":
		r.brain, err = openLLM(r, command)
	default:
		err = fmt.Errorf("there is no bot %q; a bot is random, strong, exec:COMMAND, uci:COMMAND or llm:MODEL, "+
			"in quotes if it has spaces, as in 'exec:python3 my_bot.py'", name)
	}
	if err != nil {
		return nil, err
	}
	return r, nil
}

// Twin returns a runner of the same bot that never uses one of r's processes, and tells
// onFault of its faults. A first trial that either of them passes is passed for both.
func (r *Runner) Twin(onFault func(*Fault)) (*Runner, error) {
	config := r.config
	config.OnFault = onFault
	twin, err := Open(r.name, config)
	if err != nil {
		return nil, err
	}
	twin.reputation = r.reputation
	if model, ok := r.brain.(*llmBot); ok {
		twin.brain.(*llmBot).chat = model.chat // so that a Retry-After holds for both
	}
	return twin, nil
}

// IsBuiltIn reports whether a name for [Open] is one of Parlor's own strategies.
func IsBuiltIn(name string) bool { return name == "random" || name == "strong" }

// Warm prepares a process ahead of the next match, so that not even the ready check
// waits for it. Its errors are those of [Seat.Prepare].
func (r *Runner) Warm(ctx context.Context) error {
	seat := r.Sit(0, nil)
	defer seat.Leave()
	return seat.Prepare(ctx)
}

// Close ends the bot's processes, and waits for them. No seat may be in use.
func (r *Runner) Close() { r.brain.close() }

// inTrial reports whether a fault now would end a first trial.
func (r *Runner) inTrial() bool { return r.config.Trial && !r.proven.Load() }

// warnOnce prints a sentence about the bot, unless it has printed one of that format.
func (r *Runner) warnOnce(format string, args ...any) { r.warnOnceOf(format, format, args...) }

func (r *Runner) warnOnceOf(topic, format string, args ...any) {
	_, repeated := r.warned.LoadOrStore(topic, true)
	if !repeated {
		fmt.Fprintf(r.config.Stderr, "parlor: the bot %#q %s\n", r.config.Name, fmt.Sprintf(format, args...))
	}
}

// payloadOf decodes an event. What the payload lacks stays zero.
func payloadOf[T any](event wsproto.Event) (payload T) {
	_ = json.Unmarshal(event.Payload, &payload)
	return payload
}
