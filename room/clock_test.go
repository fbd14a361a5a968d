package room_test

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

func (m match) timeLeft() time.Duration { return time.Until(m.state().Deadline.Time) }

func TestTheDeadlineWinsATie(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("tic_tac_toe", 2, `{"turnSec":10}`)
		w.pass(10*time.Second - time.Millisecond)
		m.mark(0)
		sequence := m.state().Sequence

		<-time.After(10 * time.Second) // the room's timer fires at the same instant
		_, err := m.send(1, withID(at(1), ""))
		assert.Equal(w, wsproto.CodeMatchFinished, wsproto.CodeOf(err))
		assert.Equal(w, []string{"turn_timed_out", "match_result"}, m.types(sequence))
		assert.Equal(w, "timeout", m.result().Reason)
		assert.Equal(w, []int{0}, m.result().WinnerSeats)
	})
}

func TestAnActionThatBeatTheDeadlineWinsHoweverLongItQueued(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("tic_tac_toe", 2, `{"clock":{"initialSec":10,"incrementSec":0}}`)
		w.disk.set(false, time.Minute)
		go m.act(1, at(0)) // a rejection, which keeps the room busy
		w.pass(9 * time.Second)
		w.disk.set(false, 0)

		assert.True(w, m.act(0, at(0)).Accepted)
		assert.Equal(w, []wsproto.Seconds{1, 10}, m.state().Clocks, "only the time until it arrived is charged")
		assert.Equal(w, 10*time.Second, m.timeLeft(), "and the wait costs the opponent nothing")
	})
}

func TestEachSeatHasItsOwnClock(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("tic_tac_toe", 2, `{"clock":{"initialSec":60,"incrementSec":2}}`)
		w.pass(20500 * time.Millisecond)
		m.mark(0)
		w.pass(5 * time.Second)
		m.mark(1)
		assert.Equal(w, []wsproto.Seconds{41.5, 57}, m.state().Clocks)

		w.pass(40 * time.Second)
		w.restart(time.Hour)
		assert.Equal(w, 41500*time.Millisecond, m.timeLeft())
		w.pass(m.timeLeft())
		assert.Equal(w, []int{1}, m.result().WinnerSeats)
	})
}

func TestInASeriesATimeoutLosesOneGameAndClocksStartAfresh(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("tic_tac_toe", 2, `{"series":{"games":2},"clock":{"initialSec":5,"incrementSec":0}}`)
		w.pass(5 * time.Second)
		assert.Equal(w, []wsproto.Seconds{5, 5}, m.state().Clocks)
		w.pass(5 * time.Second)
		assert.Equal(w, []int{1, 1}, m.result().Scores)
	})
}

func TestInASimultaneousTurnOnlyTheSeatOutOfTimeIsLate(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("even_odd", 2, `{"retries":1,"retryDelaySec":1,"clock":{"initialSec":10,"incrementSec":0}}`)
		w.pass(time.Second)
		m.act(0, `{"choice":"odd"}`)
		w.pass(9 * time.Second)
		assert.Equal(w, "[1]", m.last(0, "turn_timed_out").Get("payload.seats").Raw)
		w.pass(time.Second)
		assert.Equal(w, []int{3, 0}, m.result().Scores)
	})
}

func TestAPauseIsATurnWithNoSeats(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("rps", 2, `{"intervalSec":5,"commitSec":7}`)
		m.act(0, `{"type":"throw","move":"ROCK"}`)
		m.act(1, `{"type":"throw","move":"PAPER"}`)
		pause := m.last(0, "turn_started").Get("payload")
		assert.Equal(w, `["interval",[],null]`, pause.Get("[phase,seats,playerId]").Raw)
		assert.False(w, m.act(0, `{"type":"throw","move":"ROCK"}`).Accepted)

		sequence := m.state().Sequence
		w.pass(5 * time.Second)
		assert.Equal(w, []string{"turn_started"}, m.types(sequence))
		assert.Equal(w, 7*time.Second, m.timeLeft())
	})
}

func TestDowntimeCostsNobodyTheirTurnOrReadyCheck(t *testing.T) {
	inWorld(t, func(w *world) {
		playing := w.begin("tic_tac_toe", 2, `{"turnSec":10}`)
		waiting := w.create(room.Spec{GameID: "chess", Players: seats(2)})
		playing.mark(4)
		before, turn := playing.events(1), playing.state().Turn
		w.pass(9 * time.Second)
		w.restart(24 * time.Hour)

		assert.Equal(w, before, playing.events(1)[:len(before)])
		assert.Equal(w, []string{"clock_reset"}, playing.types(len(before)))
		assert.Equal(w, 10*time.Second, playing.timeLeft())
		assert.Equal(w, turn, playing.state().Turn)
		assert.NotEmpty(w, playing.feed().Snapshot(1).Private.LegalActions)
		assert.Equal(w, []string{"room_created", "clock_reset"}, waiting.types(0))
		assert.Equal(w, 30*time.Second, waiting.timeLeft())
	})
}

func TestATurnThatASlowDiskUsedUpIsGivenBack(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("tic_tac_toe", 2, `{"turnSec":10}`)
		w.disk.set(false, time.Minute)
		go func() {
			synctest.Wait()
			w.disk.set(false, 0)
		}()
		m.mark(4)
		w.pass(time.Millisecond)
		require.Equal(w, wsproto.StatusActive, m.state().Status)
		assert.Equal(w, 10*time.Second-time.Millisecond, m.timeLeft())
	})
}

func TestNoClockRunsWhileAnotherRoomReplays(t *testing.T) {
	inWorld(t, func(w *world) {
		w.begin("tally", 2, `{"turnSec":3600}`).act(0, `{"do":"dawdle"}`)
		quick := w.begin("tic_tac_toe", 2, "")
		w.restart(0, tallyGame("1", 1))
		assert.Equal(w, 30*time.Second, quick.timeLeft())
	}, tallyGame("1", 1))
}
