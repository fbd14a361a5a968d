package room

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/evenodd"
	"github.com/parlor/parlor/wsproto"
)

// sampleHistory is a whole match with private parts, a rejection, notes and views.
func sampleHistory(t testing.TB) (past history) {
	games := new(engine.Registry)
	require.NoError(t, games.Add(evenodd.Game))
	c, err := NewHub(Config{Games: games}).plan(Spec{GameID: "even_odd", Players: []Seat{{PlayerID: "ada"}, {PlayerID: "bob"}}})
	require.NoError(t, err)
	table := newTable(c, games)
	for _, in := range []input{
		{kind: inputCreate, data: mustJSON(c)}, {kind: inputReady}, {kind: inputReady, seat: 1},
		{kind: inputAction, seat: 1, actionID: "a", waited: 3, data: json.RawMessage(`{"choice":"odd"}`)},
		{kind: inputAction, data: json.RawMessage(`{}`), note: &note{dropped: true}},
		{kind: inputAction, data: json.RawMessage(`{"choice":"even"}`), note: &note{text: "why", eval: new(-0.5)}},
	} {
		in.at = c.CreatedAt.UnixMilli()
		events, err := table.apply(&in)
		require.NoError(t, err)
		past.add(history{[]input{in}, events})
	}
	return past
}

func TestStoredRoomsReadBackTheSame(t *testing.T) {
	past := sampleHistory(t)
	data := past.appendTo(nil)
	decoded, err := decodeHistory(data)
	require.NoError(t, err)
	assert.Equal(t, data, decoded.appendTo(nil))
	for i := range past.events {
		for seat := Spectator; seat < 2; seat++ {
			assert.Equal(t, string(past.events[i].seenBy(seat, false).AppendJSON(nil)), string(decoded.events[i].seenBy(seat, false).AppendJSON(nil)))
		}
	}

	whole := 0
	for size := range len(data) {
		if cut, err := decodeHistory(data[:size]); err == nil {
			assert.Len(t, cut.inputs, whole, "only a cut between records reads without an error")
			whole++
		}
	}
	assert.Len(t, past.inputs, whole)
}

func FuzzStoredRoom(f *testing.F) {
	f.Add(sampleHistory(f).appendTo(nil))
	games := new(engine.Registry)
	require.NoError(f, games.Add(evenodd.Game))
	f.Fuzz(func(t *testing.T, data []byte) {
		c, past, _ := decodeRoom(data)
		if c.ID == "" {
			return
		}
		feed := newFeed(c, past)
		for seat := Spectator; seat < 2; seat++ {
			assert.Equal(t, len(past.events), feed.Snapshot(seat).Sequence)
		}
		// Whatever was stored, the room can be ended.
		table, _ := replay(c, past, games)
		events, err := table.apply(&input{kind: inputAbort, data: mustJSON("test")})
		require.NoError(t, err)
		assert.Equal(t, wsproto.TypeMatchResult, events[0].typ)
	})
}
