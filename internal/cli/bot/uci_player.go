package bot

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/parlor/parlor/internal/game/pgn"
	"github.com/parlor/parlor/internal/lib/jsonappend"
	"github.com/parlor/parlor/internal/lib/rawjson"
	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

// maxMoveBytes keeps what an engine passes off as a move short enough to quote.
const maxMoveBytes = 20

// maxReserve is the most time that is kept from an engine, for its move to arrive in.
// Engines run a clock almost down to nothing, so it must not shrink with the clock too soon.
const maxReserve = 200 * time.Millisecond

// uciPlayer is an engine in one match. The later games of a series get no ucinewgame,
// because the clock would run while the engine obeyed it.
type uciPlayer struct {
	bot *uciBot
	lease
	// moves are those of this game, which let the engine see a repetition coming. Each has
	// a space before it, and plies counts them.
	moves []byte
	plies int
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
		p.moves = append(append(p.moves, ' '), rawjson.Text(rawjson.Field(event.Payload, "uci"))...)
		p.plies++
	case wsproto.TypeGameEvent:
		if payloadOf[wsproto.GameEvent](event).Name == "game_started" {
			p.moves, p.plies = nil, 0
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
	move := Move{Note: thought.String(), Eval: thought.eval()}
	// The room judges the move, so "0000" and "(none)" are illegal like any other.
	if len(best) > maxMoveBytes {
		best = strings.ToValidUTF8(best[:maxMoveBytes], "")
	}
	move.Action = append(jsonappend.String([]byte(`{"move":`), p.bot.fromEngine(best)), '}')
	return move, nil
}

func (p *uciPlayer) search(ctx context.Context, turn client.Turn) (best string, thought analysis, err error) {
	position, playsBlack, err := p.positionCommand(turn)
	if err != nil {
		return "", thought, fmt.Errorf("cannot be told the position: %w", err)
	}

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

// positionCommand gives the game's moves if the player has seen them all, and otherwise its FEN.
func (p *uciPlayer) positionCommand(turn client.Turn) (command string, playsBlack bool, err error) {
	fen := rawjson.Text(rawjson.Field(turn.State, "fen"))
	moveCount, err := strconv.Atoi(string(rawjson.Field(turn.State, "moveCount")))
	if err != nil || fen == "" {
		return "", false, errors.New("the view lacks fen or moveCount")
	}
	playsBlack = strings.Contains(fen, " b ")
	start, pliesBefore := "startpos", 0
	if first := turn.Options.GameText["fen"]; first != "" {
		start, pliesBefore = "fen "+first, pgn.PliesBefore(first)
	}
	if p.plies == 0 || pliesBefore+p.plies != moveCount {
		return "position fen " + fen, playsBlack, nil
	}
	return "position " + start + " moves" + p.bot.toEngine(string(p.moves)), playsBlack, nil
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
