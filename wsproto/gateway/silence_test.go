package gateway_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestSilentSocketIsClosedAfterNinetySeconds(t *testing.T) {
	parlortest.Bubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		socket := server.Register("ada").Dial()
		parlortest.Advance(7 * time.Second)
		socket.Pending()
		parlortest.Advance(89 * time.Second)
		assert.NotContains(t, metrics(server), `reason="silent"`)
		parlortest.Advance(time.Second)
		assert.Contains(t, metrics(server), `parlor_dropped_sockets_total{reason="silent"} 1`)
		assert.Equal(t, 1001, socket.UntilClosed())
	})
}

func TestSocketThatOnlyAnswersPingsStaysOpen(t *testing.T) {
	parlortest.Bubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		socket := server.Stranger().DialPath("/ws/watch")
		open := socket.Conn.CloseRead(t.Context()) // reads, and so answers pings
		parlortest.Advance(time.Hour)
		assert.NoError(t, open.Err())
	})
}

func TestBotThatThinksInItsReadLoopIsKeptWhileOnTheClock(t *testing.T) {
	parlortest.Bubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		room, ada, bob := pair(server, "tic_tac_toe")
		room.Start()
		thinking, idle := joined(ada, room), joined(bob, room)
		parlortest.Advance(10 * time.Minute)
		thinking.Send(room.Frame("play_action", "position", 4, "actionId", "slow"))
		assert.True(t, thinking.Until("ack").Get("accepted").Bool())
		idle.UntilClosed()
		assert.Empty(t, sequences(idle.Seen))

		parlortest.Advance(92 * time.Second)
		assert.Contains(t, metrics(server), openSockets(0))
		room.Act(1, object{"position": 0}).Want(http.StatusOK)
	})
}
