package room_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

func TestADeadlineWaitsToSeeWhetherACallHangs(t *testing.T) {
	for wanted, callTakes := range map[string]time.Duration{"turn_timed_out": 200 * time.Millisecond, "clock_reset": 2 * time.Second} {
		inWorld(t, func(w *world) {
			m := w.begin("tic_tac_toe", 2, `{"turnSec":5}`)
			w.pass(4900 * time.Millisecond)
			call := w.outages.Begin("test")
			w.pass(callTakes)
			call.End(false)
			w.pass(0)
			assert.Equal(t, wanted, m.types(5)[0])
		})
	}
}

func TestAnOutageIsNotChargedToTheClockOfAPlayerWhoMovesInTime(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("tic_tac_toe", 2, `{"clock":{"initialSec":60,"incrementSec":0}}`)
		began := time.Now()
		w.pass(40 * time.Second)
		w.outages.ReportSince("test", began)
		w.pass(time.Second)
		m.mark(4)
		w.pass(2 * time.Second)
		m.mark(0)
		assert.Equal(t, []wsproto.Seconds{59, 58}, m.state().Clocks)

		w.restart(0)
		m.mark(1)
		assert.Equal(t, []wsproto.Seconds{59, 58}, m.state().Clocks, "a replay of the log gives the same clocks")
	})
}

func TestAnOutageDuringTheReadyCheckCostsNobodyANoShow(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.create(room.Spec{GameID: "tic_tac_toe", Players: seats(2)})
		m.must(room.Ready, 0)
		w.pass(10 * time.Second)
		w.outages.ReportSince("test", time.Now())
		w.pass(40 * time.Second)
		m.must(room.Ready, 1)
		assert.Equal(t, wsproto.StatusActive, m.state().Status)
	})
}

func TestATurnWhoseCommitWasSlowGetsItsTimeAgainButStillEnds(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("tic_tac_toe", 2, `{"turnSec":5}`)
		w.disk.set(false, 2*time.Second)
		m.mark(4)
		w.pass(time.Minute)
		assert.Equal(t, []string{"clock_reset", "turn_timed_out", "match_result"}, m.types(7))
	})
}

func TestNothingThatAPlayerSendsResetsTheClock(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("tic_tac_toe", 2, `{"turnSec":5}`)
		for range 2000 {
			w.hub.Submit(w.Context(), m.command(room.Act, 0, wsproto.Play{Action: []byte(at(99))}), func(wsproto.Ack, error) {})
			w.hub.Submit(w.Context(), m.command(room.Ready, 0, wsproto.Play{}), func(wsproto.Ack, error) {})
		}
		w.pass(5 * time.Second)
		require.Equal(t, "timeout", m.result().Reason)
		assert.NotContains(t, m.types(0), "clock_reset")
	})
}
