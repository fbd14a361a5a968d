package bot

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

const (
	chessID, xiangqiID = "chess", "chinese_chess"
	// greetTimeout allows for an engine that loads a large network.
	greetTimeout = 20 * time.Second
	// maxReserve is the most time that is kept from an engine, for its move to arrive in.
	maxReserve = 200 * time.Millisecond
)

// uciBot is a chess or xiangqi engine that speaks the Universal Chess Interface.
type uciBot struct {
	program
	gameID   string
	moveTime time.Duration
	// fromZero marks an engine for xiangqi alone. Those number the ranks from 0.
	fromZero atomic.Bool
}

func openUCI(ctx context.Context, command string, config Config) (Bot, error) {
	if id := config.Game.ID; id != chessID && id != xiangqiID {
		return nil, fmt.Errorf("a UCI engine plays %s or %s, not %s", chessID, xiangqiID, id)
	}
	b := &uciBot{gameID: config.Game.ID, moveTime: config.MoveTime}
	b.greet = b.handshake
	return b, b.open(ctx, command, config.Stderr)
}

func (b *uciBot) handshake(ctx context.Context, engine *process) error {
	patience, cancel := context.WithTimeout(ctx, greetTimeout)
	defer cancel()
	said, err := exchange(patience, engine, "uciok", "uci")
	if err == nil && b.gameID == xiangqiID {
		err = b.chooseXiangqi(patience, engine, said)
	}
	if err == nil {
		_, err = exchange(patience, engine, "readyok", "isready")
	}
	if errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil {
		return fmt.Errorf("did not answer uci and isready within %v; is it a UCI engine?", greetTimeout)
	}
	return err
}

func (b *uciBot) chooseXiangqi(ctx context.Context, engine *process, said []string) error {
	option := func(name string) string {
		if i := slices.IndexFunc(said, func(line string) bool { return strings.HasPrefix(line, "option name "+name+" ") }); i >= 0 {
			return said[i]
		}
		return ""
	}
	switch variants := option("UCI_Variant"); {
	case slices.Contains(strings.Fields(variants), "xiangqi"):
		engine.send(ctx, "setoption name UCI_Variant value xiangqi")
	case variants != "" || option("UCI_Chess960") != "":
		return errors.New("does not play xiangqi; fairy-stockfish does")
	default:
		b.fromZero.Store(true)
	}
	return nil
}

// exchange sends commands and reads up to the line that begins with last. It
// returns the options that the engine listed, and then that line.
func exchange(ctx context.Context, engine *process, last string, commands ...string) (said []string, err error) {
	if len(commands) > 0 {
		engine.send(ctx, commands...)
	}
	for {
		line, err := engine.read(ctx)
		if err != nil {
			return nil, err
		}
		switch strings.Fields(line)[0] {
		case "option":
			said = append(said, line)
		case last:
			return append(said, line), nil
		}
	}
}

var rankNumber = regexp.MustCompile(`\d+`)

// spell writes one of the room's moves as the engine does.
func (b *uciBot) spell(move string) string {
	if !b.fromZero.Load() {
		return move
	}
	return rankNumber.ReplaceAllStringFunc(move, func(digits string) string {
		rank, _ := strconv.Atoi(digits)
		return strconv.Itoa(rank - 1)
	})
}

func (b *uciBot) Sit(int, *rand.Rand) Player {
	return &uciPlayer{bot: b, lease: lease{program: &b.program}}
}

type uciPlayer struct {
	bot *uciBot
	lease
	// moves are those of this game, which let the engine see a repetition coming.
	moves []string
	// told reports that the engine knows that this game has begun.
	told bool
}

func (p *uciPlayer) Observe(event wsproto.Event) {
	switch event.Type {
	case wsproto.TypeActionApplied:
		p.moves = append(p.moves, p.bot.spell(payloadOf[struct{ UCI string }](event).UCI))
	case wsproto.TypeGameEvent:
		if payloadOf[wsproto.GameEvent](event).Name == "game_started" {
			p.moves, p.told = nil, false
		}
	case wsproto.TypeMatchResult:
		p.release()
	}
}

func (p *uciPlayer) Choose(ctx context.Context, turn client.Turn) (json.RawMessage, error) {
	if ctx.Err() != nil {
		return nil, nil
	}
	best, err := p.search(ctx, turn)
	if err != nil {
		return nil, p.giveUp(ctx, err)
	}
	for _, action := range turn.LegalActions {
		var legal struct{ Move string }
		if json.Unmarshal(action, &legal) == nil && p.bot.spell(legal.Move) == best {
			return action, nil
		}
	}
	return nil, p.giveUp(ctx, fmt.Errorf("chose %.20q, which is not legal here; does it play %s?", best, p.bot.gameID))
}

func (p *uciPlayer) search(ctx context.Context, turn client.Turn) (best string, err error) {
	isNew, err := p.acquire(ctx)
	if err == nil && (isNew || !p.told) {
		_, err = exchange(ctx, p.process, "readyok", "ucinewgame", "isready")
	}
	if p.told = true; err != nil {
		return "", err
	}
	var view struct {
		FEN       string
		MoveCount int
	}
	if err := json.Unmarshal(turn.State, &view); err != nil {
		return "", fmt.Errorf("cannot be told the position: %w", err)
	}
	position := "position fen " + view.FEN
	if len(p.moves) == view.MoveCount && len(p.moves) > 0 {
		position = "position startpos moves " + strings.Join(p.moves, " ")
	}

	deadline, _ := ctx.Deadline()
	left := time.Until(deadline)
	left -= min(left/5, maxReserve)
	thinking, cancel := context.WithTimeout(ctx, left)
	defer cancel()
	p.process.send(ctx, position, p.goCommand(turn, left, view.MoveCount%2 == 0))
	said, err := exchange(thinking, p.process, "bestmove")
	if errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil {
		said, err = exchange(ctx, p.process, "bestmove", "stop")
	}
	if err != nil {
		return "", err
	}
	if words := strings.Fields(said[len(said)-1]); len(words) > 1 {
		best = words[1]
	}
	return best, nil
}

// goCommand passes on the room's clocks, if it has them.
func (p *uciPlayer) goCommand(turn client.Turn, left time.Duration, movesFirst bool) string {
	ms := func(d time.Duration) int64 { return max(1, d.Milliseconds()) } // engines read 0 as no limit
	clock := turn.Options.Clock
	if clock == nil || len(turn.Clocks) != 2 {
		return fmt.Sprint("go movetime ", ms(min(p.bot.moveTime, left)))
	}
	white, black := left, turn.Clocks[1-turn.Seat].Duration()
	if !movesFirst {
		white, black = black, white
	}
	increment := clock.IncrementSec.Duration().Milliseconds()
	return fmt.Sprintf("go wtime %d btime %d winc %d binc %d", ms(white), ms(black), increment, increment)
}
