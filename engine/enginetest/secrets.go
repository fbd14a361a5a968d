package enginetest

import (
	"bytes"
	"fmt"

	"github.com/parlor/parlor/engine"
)

// disguise returns a match that differs only in what the viewer cannot see.
func (t *trial) disguise(dump []byte, viewer int) engine.Match {
	match := t.load(dump)
	requireNoError(match.Disguise(viewer, t.newSeed()))
	other := must(match.Dump())
	t.disguised = t.disguised || !bytes.Equal(dump, other)
	return t.load(other)
}

func (t *trial) checkViewsHideSecrets(dump []byte) {
	if !t.game.Info().Secrets {
		return
	}
	for viewer := engine.Spectator; viewer < t.seats(); viewer++ {
		requireEqual(ErrLeak, "what is shown to "+nameOf(viewer)+" changes when the secrets are disguised",
			seenBy(t.match, viewer), seenBy(t.disguise(dump, viewer), viewer))
	}
}

// checkRejectionsHideSecrets makes sure that no seat, on turn or not, learns a
// secret from the answer to an action.
func (t *trial) checkRejectionsHideSecrets(dump []byte) {
	for seat := range t.secretSeats() {
		actual, other := t.load(dump), t.disguise(dump, seat)
		for _, action := range t.suspectActions(seat) {
			_, want := actual.Apply(t.action(seat, action))
			_, got := other.Apply(t.action(seat, action))
			requireEqual(ErrLeak, "the answer to "+string(action), fmt.Sprint(want), fmt.Sprint(got))
			if want == nil {
				actual, other = t.load(dump), t.disguise(dump, seat)
			}
		}
	}
}

// checkEventsHideSecrets fails if an input's events reveal something to a viewer
// that the viewer's views do not show afterwards.
func (t *trial) checkEventsHideSecrets(dump []byte, input engine.Input) {
	if !t.game.Info().Secrets {
		return
	}
	actual := t.load(dump)
	want := must(actual.Apply(input))
	if countMoves(want) > 1 {
		// A later move may hide again what an earlier one revealed, so the final views
		// do not show what the events were allowed to say.
		return
	}
	for viewer := engine.Spectator; viewer < t.seats(); viewer++ {
		other := t.disguise(dump, viewer)
		got, err := other.Apply(input)
		// An input may reveal secrets, as a showdown does, but then the views differ
		// too. Only where the views are equal must the events be.
		if err == nil && seenBy(actual, viewer) == seenBy(other, viewer) {
			requireEqual(ErrLeak, "the events for "+nameOf(viewer), eventsFor(want, viewer), eventsFor(got, viewer))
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
			requireEqual(ErrLeak, fmt.Sprintf("the choice of seat %d, as %s sees it", input.Seat, nameOf(viewer)),
				eventsFor(want, viewer)+seenBy(actual, viewer), eventsFor(got, viewer)+seenBy(other, viewer))
		}
	}
}

// eventsFor returns the part of an outcome that reaches the viewer.
func eventsFor(outcome engine.Outcome, viewer int) (told string) {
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
