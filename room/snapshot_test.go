package room

import (
	"bytes"
	"encoding/json"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/builtin"
	"github.com/parlor/parlor/wsproto"
)

// playEveryGame plays some random moves of each game, and then resigns. It calls check
// before each move, and at the end.
func playEveryGame(t *testing.T, check func(t *testing.T, feed *Feed)) {
	games, err := builtin.Registry()
	require.NoError(t, err)
	for _, game := range games.Games() {
		info := game.Info()
		t.Run(info.ID, func(t *testing.T) {
			hub := NewHub(Config{Games: games})
			defer hub.Close(t.Context())
			spec := Spec{GameID: info.ID, Seed: &engine.Seed{1}}
			if info.ID == "tic_tac_toe" {
				spec.Options = json.RawMessage(`{"series":{"games":3},"clock":{"initialSec":600.5}}`)
			}
			for _, id := range []string{"ada", "bob", "cyd"}[:info.MinSeats] {
				spec.Players = append(spec.Players, Seat{PlayerID: id, Name: id, House: true})
			}
			feed, err := hub.Create(t.Context(), spec)
			require.NoError(t, err)
			random := rand.New(rand.NewPCG(1, 2))
			for move := 0; move < 16 && len(feed.State().Seats) > 0; move++ {
				check(t, feed)
				seat := feed.State().Seats[0]
				action, err := engine.Random(engine.Prompt{Legal: feed.Snapshot(seat).Private.LegalActions}, random)
				require.NoError(t, err)
				play := wsproto.Play{Action: action, Note: `<"é">`, Eval: new(1e-7)}
				_, err = hub.Do(t.Context(), Command{Verb: Act, RoomID: feed.header.ID, PlayerID: spec.Players[seat].PlayerID, Play: play})
				require.NoError(t, err)
			}
			for _, player := range spec.Players {
				_, _ = hub.Do(t.Context(), Command{Verb: Resign, RoomID: feed.header.ID, PlayerID: player.PlayerID}) // it may be over
			}
			require.NoError(t, feed.Wait(t.Context()))
			check(t, feed)
		})
	}
}

func TestAStateThatIsKeptUpIsTheOneThatTheEventsGive(t *testing.T) {
	playEveryGame(t, func(t *testing.T, feed *Feed) {
		afresh := project(feed.header, &feed.history, wsproto.RoomState{})
		for seat := range afresh.Players {
			snapshot, onTurn := feed.OpenTurn(seat)
			require.Equal(t, afresh.OnTurn(seat), onTurn)
			if onTurn {
				assert.Equal(t, feed.Snapshot(seat).Private, snapshot.Private)
			}
		}
		state := feed.State()
		afresh.ViewCopies = state.ViewCopies
		assert.Equal(t, afresh, state)

		var copies wsproto.ViewCopies
		require.NoError(t, json.Unmarshal(state.State, &copies))
		assert.Equal(t, copies, state.ViewCopies)
		for seat := range state.Players {
			var own wsproto.Private
			require.NoError(t, json.Unmarshal(feed.history.recent.last(hasView).seenBy(seat, false).Private, &own))
			assert.Equal(t, own.State, feed.Snapshot(seat).Private.State)
		}
		if state.Status != wsproto.StatusActive {
			return
		}
		turn := payloadOf[wsproto.TurnStarted](feed.history.recent.eventAt(state.Turn))
		assert.Subset(t, turn.Seats, state.Seats)
		assert.Equal(t, []any{turn.Phase, turn.Deadline, turn.Clocks}, []any{state.Phase, state.Deadline, state.Clocks})
		for seat, side := range turn.Sides {
			assert.Equal(t, side, state.Players[seat].Side)
		}
	})
}

func TestViewCopiesAreFoundInAStructWithoutTags(t *testing.T) {
	want := wsproto.ViewCopies{Board: json.RawMessage(`[1]`), Moves: json.RawMessage(`null`)}
	assert.Equal(t, want, copiesOf([]byte(`{"Board":[1],"inner":{"community":2},"Moves":null}`)))
}

func TestARecordIsWrittenAsItIsMarshalled(t *testing.T) {
	playEveryGame(t, func(t *testing.T, feed *Feed) {
		record, err := feed.Record()
		if err != nil {
			require.True(t, feed.header.ClosedRecord || !feed.complete(), err)
			return
		}
		record.Events[0].NoteDropped = true
		var written bytes.Buffer
		require.NoError(t, record.WriteJSON(&written))
		assert.Equal(t, string(mustJSON(record))+"\n", written.String())
	})
}

func TestARecordFromAnIndentedFileIsWrittenOnOneLine(t *testing.T) {
	var record Record
	require.NoError(t, json.Unmarshal([]byte("{\"events\": [{\"payload\": {\n  \"seat\": 1\n}, \"private\": [{\n}]}]}"), &record))
	var written bytes.Buffer
	require.NoError(t, record.WriteJSON(&written))
	assert.Equal(t, string(mustJSON(record))+"\n", written.String())
}
