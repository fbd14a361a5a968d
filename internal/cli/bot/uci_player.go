package bot

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/parlor/parlor/internal/game/pgn"
	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

const (
	// maxReserve is the most time that is kept from an engine, for its move to arrive in.
	// Engines run a clock almost down to nothing, so it must not shrink with the clock too soon.
	maxReserve = 200 * time.Millisecond
	// mateEval is the evaluation of a forced mate, in pawns.
	mateEval = 100
)

// uciPlayer is an engine in one match. The later games of a series get no ucinewgame,
// because the clock would run while the engine obeyed it.
type uciPlayer struct {
	bot *uciBot
	lease
	// moves are those of this game, which let the engine see a repetition coming.
	moves []string
}

func (p *uciPlayer) prepare(ctx context.Context) error {
	return p.prepareWith(ctx, func(ctx context.Context) error {
		err := beginGame(ctx, p.held)
		p.held.used = err != nil
		return err
	})
}

func (p *uciPlayer) observe(event wsproto.Event) {
	switch event.Type {
	case wsproto.TypeActionApplied:
		p.moves = append(p.moves, payloadOf[struct{ UCI string }](event).UCI)
	case wsproto.TypeGameEvent:
		if payloadOf[wsproto.GameEvent](event).Name == "game_started" {
			p.moves = nil
		}
	}
}

func (p *uciPlayer) choose(ctx context.Context, turn client.Turn) (Move, error) {
	if err := p.await(ctx); err != nil {
		return Move{}, err
	}
	began := time.Now()
	best, thought, err := p.search(ctx, turn)
	switch {
	case err == nil:
	case timedOut(ctx):
		return Move{}, missedDeadline(time.Since(began))
	case ctx.Err() != nil:
		p.restart() // its late answer would be taken for the next turn's
		return Move{}, ctx.Err()
	default:
		return Move{}, asFault(err, Crash)
	}
	thought.line = p.bot.fromEngine(thought.line)
	move := Move{Note: thought.String(), Eval: thought.eval}
	// The room judges the move, so "0000" and "(none)" are illegal like any other.
	move.Action, err = json.Marshal(map[string]string{"move": p.bot.fromEngine(fmt.Sprintf("%.20s", best))})
	return move, err
}

func (p *uciPlayer) search(ctx context.Context, turn client.Turn) (best string, thought analysis, err error) {
	var view struct {
		FEN       string
		MoveCount int
	}
	if err := json.Unmarshal(turn.State, &view); err != nil {
		return "", thought, fmt.Errorf("cannot be told the position: %w", err)
	}
	position := "position fen " + view.FEN
	start, pliesBefore := "startpos", 0
	if fen := turn.Options.GameText["fen"]; fen != "" {
		start, pliesBefore = "fen "+fen, pgn.PliesBefore(fen)
	}
	if pliesBefore+len(p.moves) == view.MoveCount && len(p.moves) > 0 {
		position = "position " + start + " moves " + p.bot.toEngine(strings.Join(p.moves, " "))
	}
	playsBlack := strings.Contains(view.FEN, " b ")

	deadline, _ := ctx.Deadline()
	left := time.Until(deadline)
	left -= min(left/2, maxReserve)
	thinking, cancel := context.WithTimeout(ctx, left)
	defer cancel()
	engine := p.held
	engine.used = true
	engine.Waiting() // a second bestmove for the last turn must not answer this one
	engine.Send(ctx, position, p.goCommand(turn, left, playsBlack))
	words, err := readUntil(thinking, engine, "bestmove", thought.read)
	if errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil {
		engine.Send(ctx, "stop")
		words, err = readUntil(ctx, engine, "bestmove", thought.read)
	}
	if len(words) > 1 {
		best = words[1]
	}
	return best, thought, err
}

// goCommand passes on the room's clocks, if it has them, and the user's limits.
func (p *uciPlayer) goCommand(turn client.Turn, left time.Duration, playsBlack bool) string {
	ms := func(d time.Duration) int64 { return max(1, d.Milliseconds()) } // engines read 0 as no limit
	config, limits := p.bot.runner.config.UCI, ""
	if config.Depth > 0 {
		limits += fmt.Sprint(" depth ", config.Depth)
	}
	if config.Nodes > 0 {
		limits += fmt.Sprint(" nodes ", config.Nodes)
	}
	clock := turn.Options.Clock
	switch {
	case clock != nil && len(turn.Clocks) == 2:
		white, black := left, turn.Clocks[1-turn.Seat].Duration()
		if playsBlack {
			white, black = black, white
		}
		increment := clock.IncrementSec.Duration().Milliseconds()
		return fmt.Sprintf("go wtime %d btime %d winc %d binc %d%s", ms(white), ms(black), increment, increment, limits)
	case limits != "":
		return "go" + limits
	}
	return fmt.Sprint("go movetime ", ms(min(config.MoveTime, left)))
}

// analysis is what an engine last said of its best line.
type analysis struct {
	score, depth, line string
	eval               *float64 // in pawns
}

// read takes a line such as "info depth 9 score cp 31 nodes 5000 pv e2e4 e7e5". It
// ignores those that give no score, or are about a line other than the best.
func (a *analysis) read(line string) {
	line, _, _ = strings.Cut(line, " string ")
	words := strings.Fields(line)
	after := func(key string) []string {
		if i := slices.Index(words, key); i >= 0 {
			return words[i+1:]
		}
		return nil
	}
	rank, score := after("multipv"), after("score")
	if words[0] != "info" || len(score) < 2 || len(rank) > 0 && rank[0] != "1" {
		return
	}
	value, err := strconv.Atoi(score[1])
	switch {
	case err == nil && score[0] == "cp":
		a.score, a.eval = fmt.Sprintf("%+.2f", float64(value)/100), new(float64(value)/100)
	case err == nil && score[0] == "mate":
		a.score, a.eval = fmt.Sprint("mate ", value), new(math.Copysign(mateEval, float64(value)-0.5))
	default:
		return
	}
	if depth := after("depth"); len(depth) > 0 {
		a.depth = depth[0]
	}
	if moves := after("pv"); len(moves) > 0 {
		a.line = strings.Join(moves, " ")
	}
}

// String is like "+0.31, depth 9: e2e4 e7e5".
func (a *analysis) String() string {
	text := a.score
	if a.depth != "" {
		text += ", depth " + a.depth
	}
	if a.line != "" {
		text += ": " + a.line
	}
	return text
}
