package enginetest

import (
	"bytes"
	"fmt"

	"github.com/parlor/parlor/engine"
)

// disguise returns a match that differs only in what the viewer cannot see.
func (t *trial) disguise(dump []byte, viewer int) engine.Match {
	match := t.load(dump)
	if err := match.Disguise(viewer, t.newSeed()); err != nil {
		fail(ErrBroken, "%v", err)
	}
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

// checkEventsHideSecrets looks for events and rejections that tell more than views.
func (t *trial) checkEventsHideSecrets(dump []byte, input engine.Input) {
	if input.Kind != engine.InputAction {
		return
	}
	t.checkSimultaneousChoice(dump, input)
	if !t.game.Info().Secrets {
		return
	}
	for _, action := range t.doubtfulActions(input.Seat) {
		doubtful := t.action(input.Seat, action)
		_, want := t.load(dump).Apply(doubtful)
		_, got := t.disguise(dump, input.Seat).Apply(doubtful)
		same(ErrLeak, "the answer to "+string(action), fmt.Sprint(want), fmt.Sprint(got))
	}
	for viewer := engine.Spectator; viewer < t.seats(); viewer++ {
		actual, other := t.load(dump), t.disguise(dump, viewer)
		want := must(actual.Apply(input))
		got, err := other.Apply(input)
		// A move may rightly uncover secrets, but then the views show them too.
		if err == nil && seenBy(actual, viewer) == seenBy(other, viewer) {
			same(ErrLeak, "the events for "+nameOf(viewer), toldTo(want, viewer), toldTo(got, viewer))
		}
	}
}

// checkSimultaneousChoice makes sure that, while a turn stays open, the others
// cannot tell one action from another.
func (t *trial) checkSimultaneousChoice(dump []byte, input engine.Input) {
	legal := t.legal(input.Seat)
	if len(t.match.Status().Turn.Seats) < 2 || len(legal) == 0 {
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
