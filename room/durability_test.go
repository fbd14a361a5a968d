package room_test

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

func TestNothingIsSeenBeforeItIsDurable(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("tic_tac_toe", 2, "")
		watcher := m.subscribe(1, nil)
		before := m.feed().Snapshot(1)
		w.disk.set(false, 500*time.Millisecond)
		acks := make(chan wsproto.Ack, 2)
		for range 2 {
			w.hub.Submit(w.Context(), m.command(room.Act, 0, withID(at(4), "a")), func(ack wsproto.Ack, _ error) { acks <- ack })
		}

		w.pass(499 * time.Millisecond)
		assert.Empty(w, acks, "not even for the duplicate")
		assert.Empty(w, watcher.sequences())
		assert.Equal(w, before, m.feed().Snapshot(1))

		w.pass(time.Millisecond)
		assert.Len(w, acks, 2)
		assert.Equal(w, []int{6, 7}, watcher.sequences())
	})
}

func TestAFailedCommitChangesNothingAndCostsNoTime(t *testing.T) {
	inWorld(t, func(w *world) {
		m, idle := w.begin("tic_tac_toe", 2, ""), w.begin("tic_tac_toe", 2, "")
		m.mark(0, 3, 1, 4)
		before := m.feed().Snapshot(0)
		w.disk.set(true, 0)

		_, err := m.send(0, withID(at(2), "winner"))
		assert.Equal(w, wsproto.CodeStorageUnavailable, wsproto.CodeOf(err))
		_, err = w.hub.Create(w.Context(), room.Spec{GameID: "chess", Players: seats(1)})
		assert.Equal(w, wsproto.CodeStorageUnavailable, wsproto.CodeOf(err))
		w.pass(5 * time.Minute)
		assert.Equal(w, before, m.feed().Snapshot(0))
		assert.Len(w, w.hub.Live(), 2)

		w.disk.set(false, 0)
		w.pass(5 * time.Second)
		assert.Equal(w, []string{"clock_reset"}, m.types(before.Sequence))
		assert.Equal(w, []string{"clock_reset"}, idle.types(5))
		ack, err := m.send(0, withID(at(2), "winner"))
		require.NoError(w, err)
		assert.True(w, ack.Accepted && !ack.Duplicate)
		assert.Equal(w, []int{16, -16}, m.deltas())
	})
}

func TestADeadlineThatSpansAnOutageIsGivenAgainOnce(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("tic_tac_toe", 2, "")
		w.pass(10 * time.Second)
		w.outages.ReportSince("test", time.Now())
		w.pass(20 * time.Second)
		assert.Equal(w, []string{"clock_reset"}, m.types(5))
		w.pass(30 * time.Second)
		assert.Equal(w, "timeout", m.result().Reason)
	})
}

func TestAMatchThatCannotBeRestoredIsAborted(t *testing.T) {
	for name, test := range map[string]struct {
		rules  []engine.Game
		damage string
	}{
		"game removed":          {},
		"new version":           {rules: []engine.Game{tallyGame("2", 1)}},
		"rules changed quietly": {rules: []engine.Game{tallyGame("1", 2)}},
		"log damaged":           {rules: []engine.Game{tallyGame("1", 1)}, damage: "\x01\xff"},
	} {
		t.Run(name, func(t *testing.T) {
			inWorld(t, func(w *world) {
				m, finished, healthy := w.begin("tally", 2, ""), w.begin("tally", 2, ""), w.begin("tic_tac_toe", 2, "")
				finished.act(0, `{"do":"win"}`)
				m.act(0, `{}`)
				m.act(1, `{}`)
				seen, ended := m.events(0), finished.feed().Snapshot(0)
				if test.damage != "" {
					w.tamper(roomlog.Update{RoomID: m.id, From: len(seen) + 1, Data: []byte(test.damage)})
					w.tamper(roomlog.Update{RoomID: "unreadable", Data: []byte(test.damage)})
				}
				w.restart(0, test.rules...)

				assert.Equal(w, seen, m.events(0)[:len(seen)])
				assert.Equal(w, wsproto.ReasonAborted, m.result().Reason)
				assert.JSONEq(w, `{"count":2,"step":1}`, m.last(0, "match_result").Get("payload.state").Raw)
				assert.Equal(w, ended, finished.feed().Snapshot(0))
				healthy.mark(4)
			}, tallyGame("1", 1))
		})
	}
}

func TestAFinishedRoomLeavesTheLogAndMemory(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("tic_tac_toe", 2, "")
		m.mark(0, 3)
		w.restart(0)
		live := m.feed()
		m.mark(1, 4, 2)

		assert.Empty(w, w.hub.Live())
		assert.NotSame(w, live, m.feed())
		assert.Equal(w, live.Snapshot(0), m.feed().Snapshot(0))
		rooms, err := w.store.Live(w.Context())
		require.NoError(w, err)
		assert.Empty(w, rooms)
		matches, _, err := w.store.Matches(w.Context(), history.Query{PlayerID: "bob", Limit: 10})
		require.NoError(w, err)
		require.Len(w, matches, 1)
		assert.Equal(w, 2, matches[0].Players[1].Moves)
	})
}

func TestClosingAnswersEveryCommand(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("tic_tac_toe", 2, "")
		w.disk.set(false, time.Second)
		codes := make(chan string, 2)
		for seat := range 2 {
			w.hub.Submit(w.Context(), m.command(room.Act, seat, withID(at(seat), "")), func(_ wsproto.Ack, err error) { codes <- wsproto.CodeOf(err) })
			synctest.Wait()
		}
		impatient, cancel := context.WithTimeout(w.Context(), time.Millisecond)
		defer cancel()
		require.ErrorIs(w, w.hub.Close(impatient), context.DeadlineExceeded)
		w.stop()

		assert.Empty(w, <-codes, "the commit under way stands")
		assert.Equal(w, wsproto.CodeRestarting, <-codes)
		assert.Equal(w, wsproto.CodeRestarting, wsproto.CodeOf(m.try(room.Resign, 0)))
	})
}

func TestOnePlayersFloodDoesNotCrowdOutAnother(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("tic_tac_toe", 2, "")
		w.disk.set(false, time.Millisecond)
		go m.act(1, at(0))
		synctest.Wait()
		refused := make(chan struct{}, 2000)
		for range 1030 {
			w.hub.Submit(w.Context(), m.command(room.Ready, 1, wsproto.Play{}), func(_ wsproto.Ack, err error) {
				if wsproto.CodeOf(err) == wsproto.CodeRoomBusy {
					refused <- struct{}{}
				}
			})
		}
		assert.Len(w, refused, 6)
		m.mark(4)
	})
}
