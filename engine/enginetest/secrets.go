package enginetest

import (
	"bytes"
	"fmt"

	"github.com/parlor/parlor/engine"
)

// disguise returns a match that differs only in what the viewer cannot see.
func (t *trial) disguise(dump []byte, viewer int) engine.Match {
	match := t.load(dump)
	sound(match.Disguise(viewer, t.newSeed()))
	other := must(match.Dump())
	t.disguised = t.disguised || !bytes.Equal(dump, other)
	return t.load(other)
}

func (t *trial) checkViewsHideSecrets(dump []byte) {
	if !t.game.Info().Secrets {
		return
	}
	for viewer := engine.Spectator; viewer < t.seats(); viewer++ {
		same(ErrLeak, "what is shown to "+nameOf(viewer),
			seenBy(t.match, viewer), seenBy(t.disguise(dump, viewer), viewer))
	}
}

// checkRejectionsHideSecrets makes sure that no seat, on turn or not, learns a
// secret from the answer to an action.
func (t *trial) checkRejectionsHideSecrets(dump []byte) {
	for seat := range t.secretSeats() {
		actual, other := t.load(dump), t.disguise(dump, seat)
		for _, action := range t.doubtfulActions(seat) {
			_, want := actual.Apply(t.action(seat, action))
			_, got := other.Apply(t.action(seat, action))
			same(ErrLeak, "the answer to "+string(action), fmt.Sprint(want), fmt.Sprint(got))
			if want == nil {
				actual, other = t.load(dump), t.disguise(dump, seat)
			}
		}
	}
}

// checkEventsHideSecrets looks for events that tell more than the views after them.
func (t *trial) checkEventsHideSecrets(dump []byte, input engine.Input) {
	if !t.game.Info().Secrets {
		return
	}
	actual := t.load(dump)
	want := must(actual.Apply(input))
	if countMoves(want) > 1 {
		return // what one move uncovered, the next may have taken out of view
	}
	for viewer := engine.Spectator; viewer < t.seats(); viewer++ {
		other := t.disguise(dump, viewer)
		got, err := other.Apply(input)
		// An input may rightly uncover secrets, but then the views show them too.
		if err == nil && seenBy(actual, viewer) == seenBy(other, viewer) {
			same(ErrLeak, "the events for "+nameOf(viewer), toldTo(want, viewer), toldTo(got, viewer))
		}
	}
}

func countMoves(outcome engine.Outcome) (moves int) {
	for _, event := range outcome.Events {
		if event.Move != nil {
			moves++
		}
	}
	return moves
}

// checkSimultaneousChoice makes sure that, while a turn stays open, the others
// cannot tell one action from another.
func (t *trial) checkSimultaneousChoice(dump []byte, input engine.Input) {
	if input.Kind != engine.InputAction || len(t.match.Status().Turn.Seats) < 2 {
		return
	}
	legal := t.legal(input.Seat)
	if len(legal) == 0 {
		return
	}
	actual, other := t.load(dump), t.load(dump)
	want, got := must(actual.Apply(input)), must(other.Apply(t.action(input.Seat, pick(t, legal))))
	if want.NewTurn || got.NewTurn {
		return
	}
	for viewer := engine.Spectator; viewer < t.seats(); viewer++ {
		if viewer != input.Seat {
			same(ErrLeak, fmt.Sprintf("the choice of seat %d, as %s sees it", input.Seat, nameOf(viewer)),
				toldTo(want, viewer)+seenBy(actual, viewer), toldTo(got, viewer)+seenBy(other, viewer))
		}
	}
}

// toldTo returns the part of an outcome that reaches the viewer.
func toldTo(outcome engine.Outcome, viewer int) (told string) {
	for _, event := range outcome.Events {
		if move := event.Move; move != nil {
			told += encode(move.Seat, move.Shown, move.Fields, move.Auto)
			continue
		}
		told += encode(event.Notice.Name, event.Notice.Public)
		if viewer != engine.Spectator && viewer < len(event.Notice.Private) {
			told += encode(event.Notice.Private[viewer])
		}
	}
	return told
}

func nameOf(viewer int) string {
	if viewer == engine.Spectator {
		return "a spectator"
	}
	return fmt.Sprint("seat ", viewer)
}
