package bot

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"time"
)

const chessID, xiangqiID = "chess", "chinese_chess"

// UCIConfig is what only an engine is told.
type UCIConfig struct {
	// Options are like "Hash=64", and are set in order. "Clear Hash=" presses a button.
	Options []string
	// Nodes and Depth, unless 0, limit each search.
	Nodes, Depth int
	// MoveTime is how long a search takes if it has no other limit and the room no clocks.
	MoveTime time.Duration
}

// uciBot is a chess or xiangqi engine that speaks the Universal Chess Interface.
type uciBot struct {
	pool
	// fromZero marks an engine for xiangqi alone. Those number the ranks from 0.
	fromZero atomic.Bool
}

func openUCI(runner *Runner, command string) (brain, error) {
	if id := runner.config.Game.ID; id != chessID && id != xiangqiID {
		return nil, fmt.Errorf("a UCI engine plays %s or %s, not %s", chessID, xiangqiID, id)
	}
	for _, option := range runner.config.UCI.Options {
		name, _, hasValue := strings.Cut(option, "=")
		if !hasValue || strings.TrimSpace(name) == "" || strings.ContainsAny(strings.TrimSpace(option), "\r\n") {
			return nil, fmt.Errorf("an engine's option must be like Hash=64, not %q", option)
		}
	}
	b := new(uciBot)
	b.greet, b.spec.Farewell = b.handshake, "quit"
	return b, b.open(runner, command)
}

func (b *uciBot) sit(int, *rand.Rand) player {
	return &uciPlayer{bot: b, lease: lease{pool: &b.pool}}
}

// offeredOptions holds what an engine says of each of its options, such as
// "spin default 1 min 1 max 8", by the option's [optionKey].
type offeredOptions map[string]string

// optionKey allows for UCI's rule that neither case nor the space between words matters.
func optionKey(name string) string { return strings.ToLower(strings.Join(strings.Fields(name), " ")) }

var (
	optionLine   = regexp.MustCompile(`^option\s+name\s+(.+?)\s+type\s+(.*)`)
	defaultValue = regexp.MustCompile(`\bdefault\s+(\d+)`)
)

// read takes a line of the answer to uci. It ignores any but an option, such as id.
func (o offeredOptions) read(line string) {
	if option := optionLine.FindStringSubmatch(line); option != nil {
		o[optionKey(option[1])] = option[2]
	}
}

func (o offeredOptions) defaultsToManyThreads() bool {
	threads := defaultValue.FindStringSubmatch(o["threads"])
	return threads != nil && threads[1] != "1"
}

// handshake sets an engine up, and has it begin its first game.
func (b *uciBot) handshake(ctx context.Context, engine *instance) error {
	offered := make(offeredOptions)
	engine.Send(ctx, "uci")
	_, err := readUntil(ctx, engine, "uciok", offered.read)
	if err != nil && ctx.Err() != nil {
		return errors.New("did not answer uci, as a UCI engine would,")
	}
	if err != nil {
		return err
	}
	if b.runner.config.Game.ID == xiangqiID {
		if err := b.chooseXiangqi(ctx, engine, offered); err != nil {
			return err
		}
	}
	// An engine that takes every core by default starves its opponent and, on a busy
	// machine, its own threads. The user's options come after this, and so win.
	if offered.defaultsToManyThreads() {
		engine.Send(ctx, "setoption name Threads value 1")
	}
	for _, option := range b.runner.config.UCI.Options {
		name, value, _ := strings.Cut(option, "=")
		name, value = strings.TrimSpace(name), strings.TrimSpace(value)
		if _, ok := offered[optionKey(name)]; !ok {
			b.runner.warnOnceOf("the option "+name, "lists no option %q, and may ignore it", name)
		}
		engine.Send(ctx, strings.TrimSuffix("setoption name "+name+" value "+value, " value "))
	}
	if err := awaitReadyOK(ctx, engine); err != nil {
		return err
	}
	return beginGame(ctx, engine)
}

func (b *uciBot) chooseXiangqi(ctx context.Context, engine *instance, offered offeredOptions) error {
	variants := offered["uci_variant"]
	switch {
	case slices.Contains(strings.Fields(variants), "xiangqi"):
		engine.Send(ctx, "setoption name UCI_Variant value xiangqi")
	case variants != "" || offered["uci_chess960"] != "":
		return errors.New("does not play xiangqi; fairy-stockfish does")
	default:
		b.fromZero.Store(true)
	}
	return nil
}

// beginGame can take seconds, since this is when engines clear their tables.
func beginGame(ctx context.Context, engine *instance) error {
	engine.Send(ctx, "ucinewgame")
	return awaitReadyOK(ctx, engine)
}

func awaitReadyOK(ctx context.Context, engine *instance) error {
	engine.Send(ctx, "isready")
	_, err := readUntil(ctx, engine, "readyok", func(string) {})
	if err != nil && ctx.Err() != nil {
		return errors.New("did not answer isready")
	}
	return err
}

// readUntil returns the words of the next line whose first word is last. It passes
// the lines before that to other.
func readUntil(ctx context.Context, engine *instance, last string, other func(line string)) ([]string, error) {
	for {
		line, err := engine.Read(ctx)
		if err != nil {
			return nil, err
		}
		if first, _ := cutWord(line.Text); first == last {
			return strings.Fields(line.Text), nil
		}
		other(line.Text)
	}
}

var rankNumber = regexp.MustCompile(`\d+`)

// toEngine writes moves of the room as the engine does, and fromEngine the reverse.
func (b *uciBot) toEngine(moves string) string   { return b.shiftRanks(moves, -1) }
func (b *uciBot) fromEngine(moves string) string { return b.shiftRanks(moves, +1) }

func (b *uciBot) shiftRanks(moves string, by int) string {
	if !b.fromZero.Load() {
		return moves
	}
	return rankNumber.ReplaceAllStringFunc(moves, func(digits string) string {
		rank, _ := strconv.Atoi(digits)
		return strconv.Itoa(rank + by)
	})
}
