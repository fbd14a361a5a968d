// Package validate checks that a game's output is well formed and safe to publish.
// The plugin host applies it to all that a plugin returns, and the conformance kit
// applies it to every game.
package validate

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"time"

	"github.com/parlor/parlor/engine"
)

const (
	maxTurnTime  = 7 * 24 * time.Hour
	maxSideBytes = 64
)

var validName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_-]{0,63}$`)

// Name checks a phase, a reason, a code or the name of an event.
func Name(what, name string) error {
	if !validName.MatchString(name) {
		return fmt.Errorf("%s must be a letter and up to 63 more letters, digits, underscores or hyphens, not %.80q", what, name)
	}
	return nil
}

// Status checks the status of a match with that many seats.
func Status(status engine.Status, seats int) error {
	if len(status.Sides) != 0 && len(status.Sides) != seats {
		return fmt.Errorf("%d sides do not fit %d seats", len(status.Sides), seats)
	}
	if err := Sides(status.Sides); err != nil {
		return err
	}
	turn := status.Turn
	switch {
	case status.Result != nil && len(turn.Seats) > 0:
		return errors.New("seats are on turn in a match that has a result")
	case status.Result != nil:
		return result(*status.Result, seats)
	case turn.Time < 0 || turn.Time > maxTurnTime:
		return fmt.Errorf("a turn or a pause may last from 0 to %v, not %v", maxTurnTime, turn.Time)
	}
	return cmp.Or(seatSet(turn.Seats, seats), Name("a phase", turn.Phase))
}

// Sides checks what seats play as.
func Sides(sides []engine.Side) error {
	for _, side := range sides {
		if len(side.Stone)+len(side.Color)+len(side.Role) > maxSideBytes {
			return fmt.Errorf("the name of a side may have %d bytes", maxSideBytes)
		}
	}
	return nil
}

func result(r engine.Result, seats int) error {
	if len(r.Scores) != seats || r.Reason == "" {
		return fmt.Errorf("a result needs a reason and a score for each seat: it has %.80q and %d scores", r.Reason, len(r.Scores))
	}
	if slices.Min(r.Scores) < math.MinInt32 || slices.Max(r.Scores) > math.MaxInt32 {
		return fmt.Errorf("the scores %v do not fit 32 bits", r.Scores)
	}
	return cmp.Or(
		seatSet(slices.Concat(r.Winners, r.Forfeited), seats), Name("a reason", r.Reason), encoded("a result's extra", r.Extra),
		encoded("a result's fields", r.Fields, "cancelled", "extra", "forfeitedSeats", "message", "ratings", "seed", "sides", "state"),
	)
}

func seatSet(set []int, seats int) error {
	for i, seat := range set {
		if seat < 0 || seat >= seats || slices.Index(set, seat) != i {
			return fmt.Errorf("%v is not a set of seats", set[:i+1])
		}
	}
	return nil
}

// Events checks what an input, or the start, caused.
func Events(events []engine.Event, seats int) error {
	for _, event := range events {
		var err error
		switch {
		case (event.Move == nil) == (event.Notice == nil):
			err = errors.New("an event must be either a move or a notice")
		case event.Move != nil:
			err = move(event.Move, seats)
		default:
			err = notice(event.Notice, seats)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func move(m *engine.Move, seats int) error {
	return cmp.Or(
		seatSet([]int{m.Seat}, seats), Object("a move's action", m.Action), Object("what is shown of a move", m.Shown),
		optional("a move's fields", m.Fields, "auto", "deadline", "seats", "state"),
	)
}

func notice(n *engine.Notice, seats int) error {
	if len(n.Private) > seats {
		return fmt.Errorf("a notice has %d private parts for %d seats", len(n.Private), seats)
	}
	err := cmp.Or(Name("the name of a notice", n.Name), optional("a notice", n.Public, "state"))
	for _, private := range n.Private {
		err = cmp.Or(err, optional("a private part of a notice", private, "legalActions", "state"))
	}
	return err
}

// Answer checks that an outcome, and the status after it, follow from an input.
func Answer(before engine.Status, input engine.Input, outcome engine.Outcome, after engine.Status) error {
	done := input.Late
	if input.Kind == engine.InputAction {
		done = []int{input.Seat}
		if !slices.Contains(before.Turn.Seats, input.Seat) {
			return fmt.Errorf("seat %d played out of turn", input.Seat)
		}
		if events := outcome.Events; len(events) == 0 || events[0].Move == nil || events[0].Move.Seat != input.Seat {
			return errors.New("the outcome of an action does not begin with its move")
		}
	}
	if outcome.NewTurn || after.Result != nil {
		return nil
	}
	// The turn stays open under the same deadline. A late seat that was still on turn
	// would time out again at once, for ever.
	stays := after.Turn.Seats
	if len(stays) == 0 && (len(before.Turn.Seats) > 0 || input.Kind == engine.InputTimeout) {
		return errors.New("the turn stays open with nobody to act")
	}
	for _, seat := range stays {
		if slices.Contains(done, seat) || !slices.Contains(before.Turn.Seats, seat) {
			return fmt.Errorf("seat %d is to act again without a new turn", seat)
		}
	}
	return nil
}
