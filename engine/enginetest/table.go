package enginetest

import (
	"encoding/json"
	"errors"
	"testing"
	"time"

	"github.com/parlor/parlor/engine"
)

// Table is a match that a test plays move by move. Each method says what it
// expects, and fails the test otherwise. An action is a string of JSON, or any
// other value, which is encoded as JSON. A Table is not safe for concurrent use.
type Table struct {
	engine.Match
	t    testing.TB
	now  time.Time
	game engine.Game
}

// Start begins a match of players "player-0", "player-1"… with the config's
// options and seed. Each input comes a second after the one before.
func Start(t testing.TB, game engine.Game, seats int, config Config) *Table {
	t.Helper()
	match, err := newTrial(game, config, seats, 0).start()
	if err != nil {
		t.Fatal(err)
	}
	return &Table{Match: match.Match, t: t, now: epoch, game: game}
}

// Play sends an action that must be accepted.
func (tb *Table) Play(seat int, action any) engine.Outcome {
	tb.t.Helper()
	return tb.accept(tb.action(seat, action))
}

// Refuse sends an action that must be rejected.
func (tb *Table) Refuse(seat int, action any) *engine.Rejection {
	tb.t.Helper()
	input := tb.action(seat, action)
	_, err := tb.apply(input)
	rejection, ok := errors.AsType[*engine.Rejection](err)
	if !ok {
		tb.t.Fatalf("seat %d sent %s: want a rejection, got %v", seat, input.Action, err)
	}
	return rejection
}

// Timeout lets the deadline of the turn or the pause pass.
func (tb *Table) Timeout() engine.Outcome {
	tb.t.Helper()
	return tb.accept(engine.Input{Kind: engine.InputTimeout, Late: tb.Status().Turn.Seats})
}

// Forfeit makes a seat give up, for a reason such as [engine.ReasonResignation].
func (tb *Table) Forfeit(seat int, reason string) engine.Outcome {
	tb.t.Helper()
	return tb.accept(engine.Input{Kind: engine.InputForfeit, Seat: seat, Reason: reason})
}

// See returns the view of a seat or of [engine.Spectator].
func (tb *Table) See(viewer int) string {
	tb.t.Helper()
	view, err := tb.View(viewer)
	if err != nil {
		tb.t.Fatal(err)
	}
	return string(view)
}

// Actions returns the seat's legal actions.
func (tb *Table) Actions(seat int) (actions []json.RawMessage) {
	tb.t.Helper()
	legal, err := tb.Legal(seat)
	if err == nil {
		err = json.Unmarshal(legal, &actions)
	}
	if err != nil {
		tb.t.Fatal(err)
	}
	return actions
}

func (tb *Table) action(seat int, action any) engine.Input {
	tb.t.Helper()
	input := engine.Input{Kind: engine.InputAction, Seat: seat}
	if text, ok := action.(string); ok {
		input.Action = json.RawMessage(text)
		return input
	}
	encoded, err := json.Marshal(action)
	if err != nil {
		tb.t.Fatal(err)
	}
	input.Action = encoded
	return input
}

func (tb *Table) apply(input engine.Input) (engine.Outcome, error) {
	tb.now = tb.now.Add(time.Second)
	input.At = tb.now
	return tb.Apply(input)
}

func (tb *Table) accept(input engine.Input) engine.Outcome {
	tb.t.Helper()
	outcome, err := tb.apply(input)
	if err != nil {
		tb.t.Fatalf("%s of seat %d %s: %v", input.Kind, input.Seat, input.Action, err)
	}
	return outcome
}
