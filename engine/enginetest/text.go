package enginetest

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/text"
)

// readsPerTurn is how many of a turn's legal actions are read back from their notation.
const readsPerTurn = 4

// nonsense is what a notation must refuse, or read as some action, without failing.
var nonsense = []string{"?", "0", "-1", "99999999999999999999", "z99", "pass", "é 漢 ♞", "{"}

// Text returns the text view of a seat or of [engine.Spectator].
func (tb *Table) Text(viewer int) string {
	tb.t.Helper()
	view, err := text.View(tb.game.Info(), tb.scene(viewer))
	if err != nil {
		tb.t.Fatal(err)
	}
	return view
}

// Read returns the action that a move in notation means to a seat, as the server would
// read it, or the rejection of a text that means none.
func (tb *Table) Read(seat int, notation string) (json.RawMessage, error) {
	tb.t.Helper()
	return text.Read(tb.game.Info(), tb.scene(seat), notation)
}

func (tb *Table) scene(viewer int) engine.Scene {
	tb.t.Helper()
	scene, err := sceneOf(tb.Match, viewer)
	if err != nil {
		tb.t.Fatal(err)
	}
	return scene
}

func sceneOf(match engine.Match, viewer int) (scene engine.Scene, err error) {
	defer catch(&err)
	scene.Seat, scene.View = viewer, must(match.View(engine.Spectator))
	if viewer != engine.Spectator {
		scene.SeatView, scene.Legal = must(match.View(viewer)), must(match.Legal(viewer))
	}
	return scene, nil
}

// checkText checks the text view and the notation in the present position. It draws on
// no randomness, so a game plays the same matches with them as without.
func (t *trial) checkText(dump []byte) {
	info := t.game.Info()
	if info.TextView != nil {
		t.checkTextView(dump, t.steps%(t.seats()+1)+engine.Spectator)
	}
	if info.Notation.Write != nil {
		for _, seat := range t.match.Status().Turn.Seats {
			t.checkNotation(must(sceneOf(t.match, seat)))
		}
	}
}

// checkTextView fails if the text depends on anything but the viewer's scene. Since
// that is all it is given, it could do so only through a variable outside the state.
func (t *trial) checkTextView(dump []byte, viewer int) {
	info := t.game.Info()
	describe := func(match engine.Match) string { return must(text.View(info, must(sceneOf(match, viewer)))) }
	want := describe(t.match)
	requireEqual(ErrNotRepeatable, "the text view", want, describe(t.match))
	if info.Secrets {
		other := t.load(dump)
		requireNoError(other.Disguise(viewer, engine.Seed{byte(t.steps), byte(t.steps >> 8)}))
		requireEqual(ErrLeak, "the text view of "+nameOf(viewer), want, describe(other))
	}
}

func (t *trial) checkNotation(scene engine.Scene) {
	info := t.game.Info()
	legal := must(text.Legal(info, scene))
	written := make(map[string]json.RawMessage, len(legal))
	for _, move := range legal {
		if other, taken := written[move.Text]; taken && string(other) != string(move.Action) {
			fail(ErrNotation, "both %s and %s are written %q", other, move.Action, move.Text)
		}
		written[move.Text] = move.Action
	}
	if info.Notation.Read == nil {
		return
	}
	// The sample is spread over the list, and moves along it from step to step.
	stride := max(1, len(legal)/readsPerTurn)
	for i := t.steps % stride; i < len(legal); i += stride {
		move := legal[i]
		action, err := info.Notation.Read(scene, move.Text)
		if err != nil {
			fail(ErrNotation, "%s is written %q, which is not read: %v", move.Action, move.Text, err)
		}
		requireEqual(ErrNotation, fmt.Sprintf("the action written %q", move.Text), canonical(move.Action), canonical(action))
	}
	odd := nonsense[t.steps%len(nonsense)]
	_, err := info.Notation.Read(scene, odd)
	if _, rejected := errors.AsType[*engine.Rejection](err); err != nil && !rejected {
		fail(ErrBroken, "reading %q: %v", odd, err)
	}
}

// canonical returns JSON with its fields in order.
func canonical(data json.RawMessage) string {
	var value any
	requireNoError(json.Unmarshal(data, &value))
	return encode(value)
}

// playAndNarrate plays an input, and checks that each viewer can be told what it caused.
func (t *trial) playAndNarrate(input engine.Input) engine.Outcome {
	info := t.game.Info()
	if info.Narrator == nil && info.Notation.Write == nil {
		return t.play(input)
	}
	before := must(sceneOf(t.match, input.Seat))
	outcome := t.play(input)
	t.checkNarration(outcome)
	if input.Kind != engine.InputAction {
		return outcome
	}
	// A move that the narrator leaves alone is written without its position.
	after, reports := must(sceneOf(t.match, input.Seat)), t.reportsFor(outcome, input.Seat)
	if info.Narrator == nil || must(info.Narrator(after, reports))[0] == "" {
		want := must(text.Write(info, before, outcome.Events[0].Move.Action))[0]
		requireEqual(ErrNotation, "a move in the history, which a Narrator must tell", want, must(text.Narrate(info, after, reports))[0])
	}
	return outcome
}

func (t *trial) checkNarration(outcome engine.Outcome) {
	for viewer := engine.Spectator; viewer < t.secretSeats(); viewer++ {
		must(text.Narrate(t.game.Info(), must(sceneOf(t.match, viewer)), t.reportsFor(outcome, viewer)))
	}
}

// reportsFor returns an outcome's events as a room would send them to the viewer.
func (t *trial) reportsFor(outcome engine.Outcome, viewer int) []engine.Report {
	reports := make([]engine.Report, len(outcome.Events))
	for i, event := range outcome.Events {
		if notice := event.Notice; notice != nil {
			reports[i] = engine.Report{Name: notice.Name, Public: notice.Public}
			if viewer != engine.Spectator && viewer < len(notice.Private) {
				reports[i].Private = notice.Private[viewer]
			}
			continue
		}
		reports[i].Public = withAction(event.Move.Fields, event.Move.Shown)
		if t.game.Info().Secrets && viewer == event.Move.Seat {
			reports[i].Private = withAction(nil, event.Move.Action)
		}
	}
	return reports
}

func withAction(object, action json.RawMessage) json.RawMessage {
	fields := make(map[string]json.RawMessage)
	if object != nil {
		requireNoError(json.Unmarshal(object, &fields))
	}
	fields["action"] = action
	return must(json.Marshal(fields))
}
