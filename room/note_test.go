package room_test

import (
	"bytes"
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// say sends an action with a note, and an evaluation of 0.5.
func (m match) say(seat int, action, note string) wsproto.Ack {
	m.Helper()
	ack, err := m.send(seat, wsproto.Play{Action: json.RawMessage(action), Note: note, Eval: new(0.5)})
	require.NoError(m, err)
	return ack
}

func notesIn(events []wsproto.Event) (notes []string) {
	for _, event := range events {
		if event.Note != "" || event.Eval != nil {
			notes = append(notes, event.Note)
		}
	}
	return notes
}

func (m match) liveNotes(seat int) []string {
	events, err := m.feed().Next(m.Context(), seat, 0)
	require.NoError(m, err)
	return notesIn(events)
}

func TestANoteIsItsAuthorsUntilTheMatchEnds(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("tic_tac_toe", 2, "")
		m.say(0, at(4), "centre")
		assert.False(w, m.say(1, at(4), "oops").Accepted)
		m.say(1, at(0), "corner")
		w.restart(time.Second)
		for seat, want := range map[int][]string{room.Spectator: nil, 0: {"centre"}, 1: {"oops", "corner"}} {
			assert.Equal(w, want, notesIn(m.events(seat)))
			assert.Equal(w, want, m.liveNotes(seat))
		}

		m.must(room.Resign, 0)
		for seat := room.Spectator; seat < 2; seat++ {
			assert.Equal(w, []string{"centre", "oops", "corner"}, notesIn(m.events(seat)))
		}
		record, err := m.feed().Record()
		require.NoError(w, err)
		var text bytes.Buffer
		require.NoError(w, record.WriteJSON(&text))
		assert.Equal(w, `["centre","oops","corner"]`, gjson.Get(text.String(), "events.#.note").Raw)
		assert.Equal(w, `[0.5,0.5,0.5]`, gjson.Get(text.String(), "events.#.eval").Raw)
		require.NoError(w, verifyChanged(w.T, record, func(*room.Record) {}))
		assert.Equal(w, "note", differenceAfter(w.T, record, func(r *room.Record) { r.Events[0].Note = "planted" }).Path)
	})
}

func TestNotesStayTheirAuthorsIfTheRecordIsClosed(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("rps", 2, "")
		require.True(w, m.say(0, `{"type":"throw","move":"ROCK"}`, "always rock").Accepted)
		m.must(room.Resign, 1)
		for seat, want := range map[int][]string{room.Spectator: nil, 0: {"always rock"}, 1: nil} {
			assert.Equal(w, want, notesIn(m.events(seat)))
		}
	})
}

func TestLiveNotesAreShownAtOnceButNotInAGameWithSecrets(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("tic_tac_toe", 2, `{"liveNotes":true}`)
		m.say(0, at(4), "centre")
		w.restart(time.Second)
		for seat := room.Spectator; seat < 2; seat++ {
			assert.Equal(w, []string{"centre"}, notesIn(m.events(seat)))
			assert.Equal(w, []string{"centre"}, m.liveNotes(seat))
		}
		_, err := w.hub.Create(w.Context(), room.Spec{GameID: "texas_holdem", Options: []byte(`{"liveNotes":true}`)})
		assert.ErrorContains(w, err, "OPTION_INVALID: option liveNotes is refused in texas_holdem")
	})
}

func TestABadNoteIsRefusedAndChangesNothing(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("tic_tac_toe", 2, `{"illegalMove":"forfeit"}`)
		before := m.state().Sequence
		for want, play := range map[string]wsproto.Play{
			"note may have 4096 bytes, not 4098": {Note: strings.Repeat("太", 1366)},
			"eval must be a finite number":       {Eval: new(math.NaN())},
		} {
			play.Action = []byte(at(4))
			_, err := m.send(0, play)
			assert.EqualError(w, err, "MESSAGE_MALFORMED: "+want)
		}
		assert.Equal(w, before, m.state().Sequence)
		assert.True(w, m.say(0, at(4), strings.Repeat("x", wsproto.MaxNoteBytes)).Accepted)
	})
}

func TestASeatThatHasUsedItsSpaceForNotesPlaysOnWithoutThem(t *testing.T) {
	inWorld(t, func(w *world) {
		w.limits.NoteBytesPerRoom = 20
		w.restart(0)
		m := w.begin("tic_tac_toe", 2, "")
		assert.False(w, m.say(0, at(99), "rejected").NoteDropped)
		w.restart(time.Second)

		play := wsproto.Play{Action: []byte(at(4)), ActionID: "a", Note: "too much", Eval: new(2.0)}
		for range 2 {
			ack, err := m.send(0, play)
			require.NoError(w, err)
			assert.True(w, ack.Accepted && ack.NoteDropped)
			assert.Equal(w, `[2,true]`, m.last(0, "action_applied").Get("[note,eval,noteDropped]").Raw)
			w.restart(time.Second)
		}
		assert.False(w, m.say(1, at(0), "0123456789").NoteDropped, "the other seat has a share of its own")
	})
}

func TestNotesSurviveTheCompressionOfALongMatch(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("tally", 2, "")
		var want []string
		for i := range 40 {
			want = append(want, strings.Repeat(string(rune('A'+i)), 2000))
			m.say(i%2, `{}`, want[i])
		}
		assert.Len(w, notesIn(m.events(1)), 20)
		assert.Empty(w, notesIn(m.events(room.Spectator)))
		m.must(room.Resign, 0)
		assert.Equal(w, want, notesIn(m.events(room.Spectator)))
	}, tallyGame("1", 1))
}

func TestEveryMoveRecordsTheTimeThatItTook(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("tic_tac_toe", 2, "")
		for position, thinking := range []time.Duration{1250 * time.Millisecond, 0, 7 * time.Second} {
			w.pass(thinking)
			m.mark(position)
			assert.InDelta(w, thinking.Seconds(), m.last(room.Spectator, "action_applied").Get("payload.thinkingSec").Num, 1e-9)
		}
		m.must(room.Resign, 0)
		record, err := m.feed().Record()
		require.NoError(w, err)
		first := slices.IndexFunc(record.Events, func(e room.RecordEvent) bool { return e.Type == "action_applied" })
		assert.Equal(w, "payload.thinkingSec", differenceAfter(w.T, record, func(r *room.Record) {
			r.Events[first].Payload = bytes.Replace(r.Events[first].Payload, []byte(":1.25"), []byte(":0.25"), 1)
		}).Path)
	})
}

func TestANoteIsForwardedWithItsMove(t *testing.T) {
	inCluster(t, func(n *network) {
		m := n.begin("tic_tac_toe", 2, `{}`)
		n.lostAnswers.Store(1)
		_, err := n.other.hub.Do(n.Context(), m.command(room.Act, 0, wsproto.Play{Action: []byte(at(4)), Note: "centre"}))
		require.NoError(t, err)
		for seat, want := range [][]string{{"centre"}, nil} {
			events, err := n.other.feedOf(m).Events(seat, 0)
			require.NoError(t, err)
			assert.Equal(t, want, notesIn(slices.Collect(events)))
		}
	})
}
