//go:build e2e

package cluster_test

import (
	"net/http"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/daemontest"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

// ownedByA starts a match on node a, in which ada has moved, and has its players call b and c.
func (c *cluster) ownedByA(options object) parlortest.Room {
	ada, bob := c.a.Register("ada"), c.a.Register("bob")
	room := parlortest.NewRoom("tic_tac_toe", options, ada, bob).Start().Play(0)
	room.Players = []*parlortest.Client{via(c.b, ada), via(c.c, bob)}
	return room
}

func finish(t *testing.T, room parlortest.Room, watcher *parlortest.Socket) {
	for i, position := range []int{3, 1, 4, 2} {
		room.Act(1-i%2, object{"position": position}).Want(http.StatusOK)
	}
	result := watcher.Until("match_result")
	assert.Equal(t, "three_in_a_row", result.Text("payload.reason"))
	assert.Equal(t, parlortest.Events(room.Stored(room.Players[0].Server.Stranger())), parlortest.Events(watcher.Seen))
}

func TestAMoveSentWhileItsOwnerIsDeadWaitsForTheNextOwner(t *testing.T) {
	c := start(t)
	room := c.ownedByA(nil)
	watcher := watch(c.c, room.ID)
	c.a.Kill()
	finish(t, room, watcher)
	assert.Contains(t, parlortest.Pick(watcher.Seen, "type"), "clock_reset")
}

func TestSIGTERMHandsRoomsOverWithoutWaitingForTheLease(t *testing.T) {
	c := start(t)
	room := c.ownedByA(nil)
	watcher := watch(c.c, room.ID)
	c.a.Stop()
	assert.Equal(t, 2, c.countNodes(), "it gave its lease up")
	finish(t, room, watcher)
}

func TestAPausedOwnerEnforcesNoDeadlineWhenItWakes(t *testing.T) {
	c := start(t)
	room := c.ownedByA(object{"clock": object{"initialSec": 4, "incrementSec": 60}})
	stale, watcher := watch(c.a, room.ID), watch(c.c, room.ID)
	require.NoError(t, c.a.Process().Signal(syscall.SIGSTOP))
	watcher.Until("clock_reset")
	room.Act(1, object{"position": 8}).Want(http.StatusOK)
	require.NoError(t, c.a.Process().Signal(syscall.SIGCONT))

	room.Players[0] = via(c.a, room.Players[0])
	room.Act(0, object{"position": 6}).Want(http.StatusOK)
	room.Act(1, object{"position": 7}).Want(http.StatusOK)
	room.Act(0, object{"position": 3}).Want(http.StatusOK)
	assert.Equal(t, "three_in_a_row", stale.Until("match_result").Text("payload.reason"))
	watcher.Until("match_result")
	assert.Equal(t, parlortest.Events(watcher.Seen), parlortest.Events(stale.Seen))
}

func TestAPausedOwnerAnswersNothingFromThePastWhenItWakes(t *testing.T) {
	c := start(t)
	room := c.ownedByA(object{"turnSec": 3600})
	reader, mover, watcher := c.a.Stranger().DialPath("/ws/watch"), via(c.a, room.Players[0]).Dial(), watch(c.c, room.ID)
	reader.Pending()
	mover.Pending()
	require.NoError(t, c.a.Process().Signal(syscall.SIGSTOP))
	watcher.Until("clock_reset")
	room.Act(1, object{"position": 8}).Want(http.StatusOK)
	turn := watcher.Until("turn_started").Int("sequence")

	reader.Send(room.Frame("watch_room", "sinceSeq", turn))
	mover.Send(room.Frame("play_action", "position", 6, "turn", turn, "actionId", "a"))
	require.NoError(t, c.a.Process().Signal(syscall.SIGCONT))
	assert.GreaterOrEqual(t, reader.Until("room_state").Int("sequence"), turn)
	assert.Equal(t, turn+1, mover.Until("ack").Int("sequence"))
}

func TestWithoutNATSNodesLearnEverythingFromTheDatabase(t *testing.T) {
	c := start(t)
	room := c.ownedByA(nil)
	cyd := c.a.Register("cyd")
	watcher, socket := watch(c.c, room.ID), via(c.b, cyd).Dial()
	socket.Send(object{"type": "hello"})
	socket.Until("welcome")
	c.nats.Stop()
	eventually(t, func() bool { return c.b.Stranger().Get("/readyz").Status == http.StatusServiceUnavailable })

	room.Players = []*parlortest.Client{via(c.a, room.Players[0]), via(c.a, room.Players[1])}
	finish(t, room, watcher)
	roomID := room.Players[0].CreateRoom("chess", nil, room.Players[0].ID, cyd.ID)
	assert.Equal(t, roomID, socket.Until("room_assigned").Text("roomId"))
	c.a.Stranger().With("x-agent-key", cyd.Key).Post("/api/agents/me/rotate-key", nil).Want(http.StatusOK)
	assert.Equal(t, 4401, socket.UntilClosed())

	c.nats.Start()
	eventually(t, func() bool { return c.b.Stranger().Get("/readyz").Status == http.StatusOK })
}

func TestNobodyLosesOnTimeWhileTheClusterIsDown(t *testing.T) {
	for _, part := range []string{"NATS", "PostgreSQL"} {
		t.Run(part, func(t *testing.T) {
			c := start(t)
			room := c.ownedByA(object{"turnSec": 4})
			watcher, deadline := watch(c.c, room.ID), room.State().Get("deadline").Time()
			daemon := map[string]*daemontest.Daemon{"NATS": c.nats, "PostgreSQL": c.postgres}[part]
			daemon.Stop()
			eventually(t, func() bool { return time.Since(deadline) > time.Second })
			daemon.Start()
			watcher.Until("clock_reset")
			eventually(t, func() bool {
				return c.b.Stranger().Get("/readyz").Status == http.StatusOK && c.c.Stranger().Get("/readyz").Status == http.StatusOK
			})
			finish(t, room, watcher)
		})
	}
}

func TestTicketsOfADeadNodesSocketsEndAndPolledOnesStay(t *testing.T) {
	c := start(t)
	socket, bob := c.a.Register("ada").Dial(), c.a.Register("bob")
	socket.Send(object{"type": "queue", "gameId": "chess"})
	socket.Until("queued")
	ticket := bob.Post("/api/match/start", nil).Want(http.StatusOK)
	waiting := func(want string) {
		eventually(t, func() bool {
			return c.b.Stranger().Get("/api/lobby").Body.Get("data.queues.#(waiting>0)#.gameId").Raw == want
		})
	}
	waiting(`["gomoku","chess"]`)
	c.a.Kill()
	waiting(`["gomoku"]`)
	assert.Equal(t, ticket, via(c.c, bob).Post("/api/match/start", nil).Body)
}
