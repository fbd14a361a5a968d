package bot

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/parlor/parlor/internal/lib/safetext"
	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

// Seat is a bot in one seat of one match, for one goroutine at a time.
type Seat struct {
	runner *Runner
	player player
	seat   int
	// awaitsVerdict reports that the room has yet to accept or reject the last move, and that
	// it matters which. Only then are events decoded.
	awaitsVerdict bool
	// strict reports that the room forfeits a seat for one illegal move.
	strict bool
	// forfeit is the fault for which the bot has given up the match.
	forfeit *Fault
}

// Sit takes a seat in a new match. The caller must call [Seat.Leave].
func (r *Runner) Sit(seat int, random *rand.Rand) *Seat {
	return &Seat{runner: r, player: r.brain.sit(seat, random), seat: seat}
}

// Prepare returns once the bot can answer a turn with no delay. Call it before the
// seat gets ready. Its error is ctx's, or a [*Fault] for which the caller should
// forfeit the match.
func (s *Seat) Prepare(ctx context.Context) error {
	err := s.player.prepare(ctx)
	if fault, ok := errors.AsType[*Fault](err); ok {
		return s.fail(fault)
	}
	return err
}

// Observe must be told each event that the seat may see, in order. It returns a fault
// if the event forfeits the seat for an illegal move.
func (s *Seat) Observe(event wsproto.Event) *Fault {
	s.player.observe(event)
	if !s.awaitsVerdict {
		return nil
	}
	switch event.Type {
	case wsproto.TypeActionApplied:
		applied := payloadOf[wsproto.ActionApplied](event)
		if applied.Seat == s.seat && !applied.Auto {
			s.awaitsVerdict = false
			s.runner.proven.Store(true)
		}
	case wsproto.TypeActionRejected:
		rejected := payloadOf[wsproto.ActionRejected](event)
		if rejected.Seat == s.seat && s.strict {
			s.awaitsVerdict = false
			_ = json.Unmarshal(event.Private, &rejected) // in a game with secrets, the reason is there
			fault := faultf(Illegal, "played the illegal move %.100s (%s: %s)", rejected.Action, rejected.Reason, rejected.Message)
			fault.resigns, fault.expected = false, true
			return s.fail(fault)
		}
	}
	return nil
}

// ReadsPrivateParts reports whether the bot makes use of the private parts of events. If
// not, then in a game without secrets [Seat.Observe] may be told a spectator's events.
func (s *Seat) ReadsPrivateParts() bool {
	switch s.player.(type) {
	case randomPlayer, strategist, *searchPlayer, *uciPlayer:
		return false
	}
	return true
}

// Choose asks for a move. The context must have the turn's deadline.
//
// A move with no action and no fault means that the turn ended first. After a fault
// the bot is being restarted, and if [Fault.Forfeits] the caller should resign.
func (s *Seat) Choose(ctx context.Context, turn client.Turn) (Move, *Fault) {
	if s.forfeit != nil {
		return Move{}, s.forfeit
	}
	s.strict = turn.Options.IllegalMove == wsproto.IllegalMoveForfeit
	if n := len(turn.Rejections); n >= s.runner.maxRejections {
		last := turn.Rejections[n-1]
		return Move{}, s.fail(faultf(Illegal, "had %d actions rejected in one turn, the last with %s: %s", n, last.Code, last.Message))
	}
	if ctx.Err() != nil || s.strict && len(turn.Rejections) > 0 {
		return Move{}, nil
	}
	move, err := s.player.choose(ctx, turn)
	if fault, ok := errors.AsType[*Fault](err); ok {
		return Move{}, s.fail(fault)
	}
	s.awaitsVerdict = move.Action != nil && (s.strict || !s.runner.proven.Load())
	move.Note = clipNote(move.Note)
	return move, nil
}

// Leave frees the seat's process for another match. It may be repeated.
func (s *Seat) Leave() { s.player.leave() }

// fail restarts the bot, and reports why.
func (s *Seat) fail(fault *Fault) *Fault {
	fault.Stderr = s.player.restart()
	if fault.Forfeits() {
		s.forfeit = fault
	}
	s.runner.report(fault)
	return fault
}

// report completes a fault and passes it on.
func (r *Runner) report(fault *Fault) {
	fault.Bot = r.config.Name
	fault.Fatal = fault.Fatal || r.config.FailFast || r.inTrial() && !fault.expected
	if !fault.Fatal {
		fmt.Fprintf(r.config.Stderr, "parlor: %v\n", fault)
	}
	if r.config.OnFault != nil {
		r.config.OnFault(fault)
	}
}

// clipNote makes a note one that a room takes, so that no move is refused for it.
func clipNote(note string) string { return safetext.Shorten(note, wsproto.MaxNoteBytes) }
