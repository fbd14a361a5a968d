package room

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/terms"
	"github.com/parlor/parlor/wsproto"
)

// This file holds the table's handling of actions, and the events that they cause.

const (
	maxRejectionsPerTurn = 10
	maxEchoBytes         = 256
	maxMessageBytes      = 400
)

// rejection is the data of an inputReject. It is logged in place of the action,
// which can be large.
type rejection struct {
	Code    string          `json:"code"`
	Message string          `json:"message"`
	Action  json.RawMessage `json:"action,omitempty"`
}

func (t *table) start() {
	if t.game == nil {
		panic(t.errRulesGone())
	}
	match, outcome, err := t.game.Start(terms.Setup(t.Options, idsOf(t.players)), engine.Seed(t.Seed), t.now)
	t.match, t.status, t.startedAt = must(match, err), wsproto.StatusActive, t.now

	hash := sha256.Sum256(t.Seed)
	t.emit(wsproto.TypeMatchStarted, draft{payload: wsproto.MatchStarted{
		RoomID: t.ID, GameID: t.GameID, Players: t.roster(), SeedHash: hex.EncodeToString(hash[:]),
	}})
	outcome.NewTurn, outcome.NewGame = true, true
	t.emitOutcome(outcome, 0)
}

func (t *table) act(in *input) error {
	outcome, err := t.match.Apply(engine.Input{Kind: engine.InputAction, At: t.now, Seat: in.seat, Action: in.data})
	if refused, ok := errors.AsType[*engine.Rejection](err); ok {
		r := rejection{Code: refused.Code, Message: shorten(refused.Message)}
		if t.seats[in.seat].rejections >= maxRejectionsPerTurn {
			return &wsproto.Error{Code: r.Code, Message: r.Message}
		}
		var echo bytes.Buffer
		if json.Compact(&echo, in.data) == nil && echo.Len() <= maxEchoBytes {
			r.Action = echo.Bytes()
		}
		in.kind, in.data = inputReject, mustJSON(r)
		t.reject(in, r)
		return nil
	}
	in.data = must(outcome, err).Events[0].Move.Action
	t.acks.remember(in.seat, in.ack(t.ID))
	thinking := t.chargeAction(in.seat, t.now.Add(-time.Duration(in.waited)*time.Millisecond))
	t.emitOutcome(outcome, thinking)
	return nil
}

func shorten(message string) string {
	if len(message) <= maxMessageBytes {
		return message
	}
	return strings.ToValidUTF8(message[:maxMessageBytes], "") + "…"
}

func (t *table) reject(in *input, r rejection) {
	t.seats[in.seat].rejections++
	t.acks.remember(in.seat, in.ack(t.ID))
	d := draft{payload: wsproto.ActionRejected{Actor: t.actor(in.seat), Reason: r.Code, Message: r.Message, Action: r.Action}}
	if t.Secrets {
		d.payload = wsproto.ActionRejected{Actor: t.actor(in.seat), Reason: wsproto.CodeActionInvalid}
		d.private = onlyFor(in.seat, mustJSON(secret{Action: r.Action, Reason: r.Code, Message: r.Message}))
	}
	t.emit(wsproto.TypeActionRejected, d)
	if t.Options.IllegalMove == wsproto.IllegalMoveForfeit && slices.Contains(t.turn.Seats, in.seat) {
		t.forfeit(in.seat, engine.ReasonIllegalMove)
	}
}

// secret is the private part of action_applied and action_rejected in a game with
// secrets. Only the seat that acted receives it.
type secret struct {
	Action  json.RawMessage `json:"action,omitempty"`
	Reason  string          `json:"reason,omitempty"`
	Message string          `json:"message,omitempty"`
}

func (t *table) resign(seat int) {
	if t.status == wsproto.StatusWaiting {
		t.withdraw(seat)
	} else {
		t.forfeit(seat, engine.ReasonResignation)
	}
}

func (t *table) forfeit(seat int, reason string) {
	t.emitOutcome(must(t.match.Apply(engine.Input{Kind: engine.InputForfeit, At: t.now, Seat: seat, Reason: reason})), 0)
}

// emitOutcome emits the events of a game's outcome, followed by turn_started if a new
// turn begins, or match_result if the match is over. If a player's action caused the
// outcome, thinking is the time that it took.
func (t *table) emitOutcome(outcome engine.Outcome, thinking time.Duration) {
	status := t.match.Status()
	staysOpen := !outcome.NewTurn && status.Result == nil
	if staysOpen {
		t.turn.Seats = status.Turn.Seats
		t.deadline = t.turnDeadline()
	}
	t.refreshViews()
	for _, e := range outcome.Events {
		if e.Move != nil {
			t.emitMove(e.Move, thinking, staysOpen)
			thinking = 0 // any further moves are the game's own
			continue
		}
		t.emit(wsproto.TypeGameEvent, draft{
			payload: wsproto.GameEvent{RoomID: t.ID, Name: e.Notice.Name}, fields: e.Notice.Public, private: e.Notice.Private,
		})
	}
	switch {
	case status.Result != nil:
		t.finish(*status.Result)
	case outcome.NewTurn:
		if outcome.NewGame {
			t.resetSeatClocks()
		}
		t.beginTurn(status)
	}
}

func (t *table) emitMove(move *engine.Move, thinking time.Duration, turnStaysOpen bool) {
	applied := wsproto.ActionApplied{
		Actor: t.actor(move.Seat), Action: move.Shown, ThinkingSec: wsproto.SecondsOf(thinking), Auto: move.Auto, Opening: move.Opening,
	}
	if turnStaysOpen {
		applied.Seats, applied.Deadline = t.turn.Seats, wsproto.TimeOf(t.deadline)
	}
	t.scratch = appendActionApplied(t.scratch[:0], &applied)
	// If the turn stays open, no turn_started follows to carry the new views, so this
	// event does.
	d := draft{encoded: t.scratch, fields: move.Fields, withViews: turnStaysOpen}
	if t.Secrets {
		d.private = onlyFor(move.Seat, mustJSON(secret{Action: move.Action}))
	}
	t.emit(wsproto.TypeActionApplied, d)
}

// refreshViews fetches the current views from the game.
func (t *table) refreshViews() {
	if t.replaying {
		return
	}
	t.views = views{public: must(t.match.View(Spectator))}
	if t.Secrets {
		for seat := range t.seats {
			t.views.seats = append(t.views.seats, must(t.match.View(seat)))
		}
	}
}

// legal returns the legal actions of each seat that has yet to act, indexed by
// seat. They are never logged, because they can be far larger than the events and
// are useful for one turn only.
func (t *table) legal() (legal [][]byte, err error) {
	if t.status != wsproto.StatusActive {
		return nil, nil
	}
	defer recoverGameFailure(&err)
	legal = make([][]byte, len(t.seats))
	for _, seat := range t.turn.Seats {
		legal[seat] = must(t.match.Legal(seat))
	}
	return legal, nil
}
