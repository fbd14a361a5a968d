package gateway_test

import (
	"context"
	"net/http"
	"runtime"
	"testing"
	"testing/synctest"
	"time"

	"github.com/coder/websocket"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

func withUnsentLimit(bytes int) parlor.Config {
	config := withPuppet
	config.Max.UnsentBytes = bytes
	return config
}

func TestSpectatorWhoStopsReadingIsDroppedAndNobodyElseNotices(t *testing.T) {
	parlortest.Bubble(t, withUnsentLimit(16<<10), func(t *testing.T, server *parlortest.Server) {
		room, ada, _ := pair(server, "puppet")
		room.Start()
		player, healthy, stalled := joined(ada, room), watching(server, room), watching(server, room)
		stalled.Clog()

		began := time.Now()
		room.Act(0, pull{Say: 100, Bytes: 1000}).Want(http.StatusOK)
		room.Act(1, pull{}).Want(http.StatusOK)
		assert.Len(t, player.Pending(), 104)
		assert.Len(t, healthy.Pending(), 104)
		assert.Zero(t, time.Since(began))

		parlortest.Advance(2 * time.Second)
		assert.Equal(t, 1013, stalled.UntilClosed())
		assert.Empty(t, healthy.Pending())
		assert.Contains(t, metrics(server), `parlor_dropped_sockets_total{reason="slow"} 1`)

		seen := append([]int{5}, sequences(stalled.Seen)...)
		back := server.Stranger().DialPath("/ws/watch")
		back.Send(room.Frame("watch_room", "sinceSeq", seen[len(seen)-1]))
		assert.Equal(t, span(5, 109), append(seen, sequences(back.Pending())...))
	})
}

func TestFarTooManyUnsentBytesEndTheSocketAtOnce(t *testing.T) {
	parlortest.Bubble(t, withUnsentLimit(4<<10), func(t *testing.T, server *parlortest.Server) {
		room, _, _ := pair(server, "puppet")
		stalled := watching(server, room.Start())
		stalled.Clog()
		began := time.Now()
		room.Act(0, pull{Say: 100, Bytes: 1000}).Want(http.StatusOK)
		assert.Equal(t, 1013, stalled.UntilClosed())
		assert.Zero(t, time.Since(began))
	})
}

func TestEachBurstGetsItsOwnGrace(t *testing.T) {
	parlortest.Bubble(t, withUnsentLimit(16<<10), func(t *testing.T, server *parlortest.Server) {
		room, _, _ := pair(server, "puppet")
		reader := watching(server, room.Start())
		for seat := range 2 {
			reader.Clog()
			room.Act(seat, pull{Say: 30, Bytes: 1000}).Want(http.StatusOK)
			parlortest.Advance(700 * time.Millisecond)
			reader.Until("turn_started")
		}
		assert.Empty(t, reader.Pending())
	})
}

func TestStreamThatIsNotReadIsDropped(t *testing.T) {
	parlortest.Bubble(t, withPuppet, func(t *testing.T, server *parlortest.Server) {
		ada := server.Register("ada")
		room := parlortest.NewRoom("puppet", object{"readySec": 9999}, ada, server.Register("bob"))
		ada.Stream(room.Path("/events?sinceSeq=1"))
		parlortest.Advance((parlortest.BufferedWrites + 1) * 15 * time.Second) // heartbeats fill the buffers
		parlortest.Advance(14 * time.Second)
		assert.Contains(t, metrics(server), openSockets(1))
		parlortest.Advance(2 * time.Second)
		assert.Contains(t, metrics(server), openSockets(0))
	})
}

func TestBacklogLargerThanTheSendQueueCompletes(t *testing.T) {
	parlortest.Bubble(t, withUnsentLimit(4<<10), func(t *testing.T, server *parlortest.Server) {
		room, ada, _ := pair(server, "puppet")
		room.Start().Act(0, pull{Say: 1200, Bytes: 200}).Want(http.StatusOK)
		socket := ada.Dial()
		socket.Clog()
		socket.Send(room.Frame("join_room", "sinceSeq", 0))
		parlortest.Advance(10 * time.Second)
		room.Act(1, pull{End: "win"}).Want(http.StatusOK)
		last := socket.Until("match_result")
		assert.Equal(t, span(1, 1209), sequences(socket.Seen))
		assert.False(t, last.Get("replay").Bool())
	})
}

func TestRejoiningManyRoomsOverASlowLinkCompletes(t *testing.T) {
	parlortest.Bubble(t, withUnsentLimit(16<<10), func(t *testing.T, server *parlortest.Server) {
		ada, bob := server.Register("ada"), server.Register("bob")
		socket := ada.Dial()
		socket.Clog()
		const rooms = 8 // their snapshots alone are several times the limit
		for range rooms {
			socket.Send(parlortest.NewRoom("gomoku", unhurried, ada, bob).Start().Frame("join_room", "sinceSeq", 0))
		}
		parlortest.Advance(10 * time.Second)
		for range rooms {
			socket.Until("turn_started")
		}
		assert.Empty(t, socket.Pending())
	})
}

func liveHeap() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // empties the pools
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

func TestWaitingCatchUpsDoNotHoldFinishedRoomsInMemory(t *testing.T) {
	parlortest.Bubble(t, withPuppet, func(t *testing.T, server *parlortest.Server) {
		const roomBytes, requests = 100_000, 20
		room, _, _ := pair(server, "puppet")
		room.Start().Act(0, pull{Say: 1, Bytes: roomBytes, End: "win"}).Want(http.StatusOK)
		socket := watching(server, room)
		socket.Clog()
		before := liveHeap()
		for range requests / 2 {
			socket.Send(room.Frame("watch_room", "sinceSeq", 7))
			socket.Send(room.Frame("request_state", "sinceSeq", 7))
		}
		synctest.Wait()
		assert.Less(t, liveHeap()-before, roomBytes*requests/4)
		for range requests {
			socket.Until("match_result")
		}
	})
}

func TestClientPingWhileAWriteIsBlockedKeepsTheSocket(t *testing.T) {
	parlortest.Bubble(t, withPuppet, func(t *testing.T, server *parlortest.Server) {
		room, _, _ := pair(server, "puppet")
		socket := watching(server, room.Start())
		socket.Clog()
		room.Act(0, pull{Say: 1, Bytes: 100_000}).Want(http.StatusOK)
		synctest.Wait()
		ponged := make(chan error, 1)
		go func() { ponged <- socket.Conn.Ping(context.Background()) }()
		parlortest.Advance(20 * time.Second)
		socket.Until("turn_started")
		assert.Empty(t, socket.Pending())
		assert.NoError(t, <-ponged)
	})
}

func TestCloseInTheMiddleOfACatchUpIsAnswered(t *testing.T) {
	server := parlortest.Start(t, withPuppet)
	room, ada, _ := pair(server, "puppet")
	room.Start().Act(0, pull{Say: 1000}).Want(http.StatusOK)
	for range 10 {
		socket := ada.Dial()
		socket.Send(room.Frame("join_room", "sinceSeq", 0))
		socket.Until("room_state")
		require.NoError(t, socket.Conn.Close(websocket.StatusNormalClosure, ""))
	}
}
