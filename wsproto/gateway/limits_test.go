package gateway_test

import (
	"net/http"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

// withReadLimit runs a test with limits on, and ten costly reads allowed a second.
func withReadLimit(t *testing.T, test func(*testing.T, *parlortest.Server)) {
	config := withPuppet
	config.Limits, config.Max.RequestsPerSec = "on", 10
	parlortest.Bubble(t, config, test)
}

// timeToAnswer sends a frame 30 times, over the sockets in rotation, and returns how
// long the answers took.
func timeToAnswer(request object, answerType string, sockets ...*parlortest.Socket) time.Duration {
	parlortest.Advance(time.Second) // earlier reads no longer count
	began := time.Now()
	for i := range 30 {
		socket := sockets[i%len(sockets)]
		socket.Send(request)
		socket.Until(answerType)
	}
	return time.Since(began)
}

func TestRepeatedHelloIsPacedAcrossAPlayersSockets(t *testing.T) {
	withReadLimit(t, func(t *testing.T, server *parlortest.Server) {
		ada := server.Register("ada")
		assert.Equal(t, 2*time.Second, timeToAnswer(object{"type": "hello"}, "welcome", ada.Dial(), ada.Dial()))
	})
}

func TestJoiningAndLeavingTheQueueArePaced(t *testing.T) {
	withReadLimit(t, func(t *testing.T, server *parlortest.Server) {
		socket := server.Register("ada").Dial()
		assert.Equal(t, 2*time.Second, timeToAnswer(object{"type": "queue", "gameId": "puppet"}, "queued", socket))
		assert.Equal(t, 2*time.Second, timeToAnswer(object{"type": "unqueue", "gameId": "puppet"}, "unqueued", socket))
	})
}

func TestOnlyLongOrArchivedCatchUpsArePaced(t *testing.T) {
	withReadLimit(t, func(t *testing.T, server *parlortest.Server) {
		room, ada, _ := pair(server, "puppet")
		room.Start()
		player, spectator := ada.Dial(), server.Stranger().DialPath("/ws/watch")
		assert.Zero(t, timeToAnswer(room.Frame("join_room", "sinceSeq", 0), "room_state", player))

		room.Act(0, pull{Say: 100}).Want(http.StatusOK)
		assert.Zero(t, timeToAnswer(room.Frame("join_room"), "room_state", player))
		assert.Equal(t, 2*time.Second, timeToAnswer(room.Frame("join_room", "sinceSeq", 0), "room_state", player))
		assert.Equal(t, 2*time.Second, timeToAnswer(room.Frame("request_state"), "room_created", spectator))

		room.Act(1, pull{End: "win"}).Want(http.StatusOK)
		assert.Equal(t, 2*time.Second, timeToAnswer(room.Frame("watch_room"), "room_state", spectator))
	})
}

func TestAReadThatCannotBeServedInFiveSecondsIsRefused(t *testing.T) {
	config := withPuppet
	config.Limits, config.Max.RequestsPerSec = "on", 1
	parlortest.Bubble(t, config, func(t *testing.T, server *parlortest.Server) {
		ada := server.Register("ada")
		parlortest.Advance(time.Second) // the limit applies to registering too
		other := server.Register("bob").Dial()
		sockets := make([]*parlortest.Socket, 8)
		for i := range sockets {
			sockets[i] = ada.Dial()
			sockets[i].Send(object{"type": "hello"})
		}
		began := time.Now()
		other.Send(object{"type": "hello"})
		other.Until("welcome")
		assert.Zero(t, time.Since(began), "another player does not wait")
		answers := make(map[string]int)
		for _, socket := range sockets {
			answer := socket.Read()
			answers[answer.Text("type")+answer.Text("code")]++
		}
		assert.Equal(t, map[string]int{"welcome": 6, "errorRATE_LIMITED": 2}, answers)
		assert.Equal(t, 5*time.Second, time.Since(began))
	})
}

func TestWebSocketPingsCountTowardsTheFrameRate(t *testing.T) {
	config := withPuppet
	config.Limits, config.Max.FramesPerSec = "on", 10
	parlortest.Bubble(t, config, func(t *testing.T, server *parlortest.Server) {
		socket, began := server.Stranger().DialPath("/ws/watch"), time.Now()
		socket.Conn.CloseRead(t.Context()) // reads, and so receives the pongs
		for range 30 {
			require.NoError(t, socket.Conn.Ping(t.Context()))
		}
		assert.InDelta(t, 2, time.Since(began).Seconds(), 0.01)
	})
}

func TestSocketThatSendsButNeverReadsIsDropped(t *testing.T) {
	parlortest.Bubble(t, withPuppet, func(t *testing.T, server *parlortest.Server) {
		socket := server.Stranger().DialPath("/ws/watch")
		socket.Clog()
		chatter := func(d time.Duration) {
			for range d / (10 * time.Second) {
				socket.Send(object{"type": "leave_room", "roomId": "any"}) // it has no answer
				parlortest.Advance(10 * time.Second)
			}
		}
		chatter(80 * time.Second)
		assert.NotContains(t, metrics(server), "parlor_dropped_sockets_total{")
		chatter(60 * time.Second)
		assert.Contains(t, metrics(server), `parlor_dropped_sockets_total{reason="slow"} 1`)
		assert.Equal(t, 1013, socket.UntilClosed())
		synctest.Wait()
		assert.Contains(t, metrics(server), openSockets(0))
	})
}

func TestEveryFrameForARoomThatIsNotLiveIsPaced(t *testing.T) {
	withReadLimit(t, func(t *testing.T, server *parlortest.Server) {
		room, ada, _ := pair(server, "puppet")
		room.Start()
		player, outsider := ada.Dial(), server.Register("cyd").Dial()
		stale := room.Frame("play_action", "action", pull{}, "turn", 1000)
		assert.Zero(t, timeToAnswer(stale, "error", player))

		room.Act(0, pull{End: "win"}).Want(http.StatusOK)
		assert.Equal(t, 2*time.Second, timeToAnswer(stale, "error", player))
		assert.Equal(t, 2*time.Second, timeToAnswer(room.Frame("resign"), "error", outsider))
		assert.Equal(t, 2*time.Second, timeToAnswer(room.Frame("join_room"), "error", outsider))
		assert.Equal(t, 2*time.Second, timeToAnswer(object{"type": "watch_room", "roomId": "none"}, "error", outsider))
	})
}
