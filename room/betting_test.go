package room_test

import (
	"encoding/json"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

const window = 20 * time.Second

// openBetting makes a room with a betting window, and gets both players ready.
func (w *world) openBetting(origin room.Origin, options string) match {
	m := w.create(room.Spec{GameID: "tic_tac_toe", Players: seats(2), Origin: origin, Options: json.RawMessage(options), BettingWindow: window})
	m.must(room.Ready, 0)
	m.must(room.Ready, 1)
	return m
}

func TestABettingWindowDelaysTheStartAndCostsNoClockTime(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.openBetting(room.Origin{}, `{"readySec":5,"clock":{"initialSec":10}}`)
		w.pass(window - time.Second)
		m.must(room.Ready, 0)
		_, err := m.send(0, withID(at(0), "early"))
		require.ErrorContains(t, err, "betting window")
		state := m.state()
		assert.Equal(t, []any{wsproto.StatusWaiting, wsproto.PhaseBetting, time.Second}, []any{state.Status, state.Phase, time.Until(state.Deadline.Time)})

		w.pass(time.Second)
		assert.Equal(t, []string{"betting_opened", "match_started", "turn_started"}, m.types(3))
		assert.Equal(t, []wsproto.Seconds{10, 10}, m.state().Clocks)
		assert.Equal(t, 10*time.Second, time.Until(m.state().Deadline.Time))
	})
}

func TestABettingWindowBeginsAgainAfterARestartAndItsRecordVerifies(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.openBetting(room.Origin{}, "")
		w.restart(time.Hour)
		assert.Equal(t, wsproto.PhaseBetting, m.state().Phase)
		assert.Equal(t, window, time.Until(m.state().Deadline.Time))
		w.pass(window)
		w.restart(0)
		m.mark(0, 3, 1, 4, 2)

		record, err := m.feed().Record()
		require.NoError(t, err)
		require.NoError(t, verifyChanged(t, record, func(*room.Record) {}))
		assert.Equal(t, 4, differenceAfter(t, record, func(r *room.Record) { r.BettingSec = 0 }).Sequence)
	})
}

func TestLeavingDuringTheBettingWindowIsLeavingBeforeTheStart(t *testing.T) {
	inWorld(t, func(w *world) {
		for source, reason := range map[wsproto.Source]string{
			wsproto.SourceChallenge: "withdrawn", wsproto.SourceQueue: "no_show", wsproto.SourceLeague: "resignation",
		} {
			m := w.openBetting(room.Origin{Source: source}, "")
			require.Equal(t, wsproto.PhaseBetting, m.state().Phase)
			m.must(room.Resign, 1)
			assert.Equal(t, reason, m.result().Reason)
			assert.Zero(t, m.state().StartedAt)
			assert.Empty(t, m.state().Phase)
		}
	})
}

func TestPracticeRoomsAndBookingsHaveNoBettingWindow(t *testing.T) {
	inWorld(t, func(w *world) {
		practice := w.openBetting(room.Origin{Source: wsproto.SourceChallenge, Tag: "sandbox"}, "")
		assert.Equal(t, wsproto.StatusActive, practice.state().Status)

		booked := w.openBetting(room.Origin{}, `{"scheduledAt":"`+time.Now().Add(time.Minute).Format(time.RFC3339)+`"}`)
		w.pass(time.Minute)
		assert.Equal(t, wsproto.StatusActive, booked.state().Status)
	})
}
