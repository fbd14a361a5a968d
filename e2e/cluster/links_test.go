//go:build e2e

package cluster_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/internal/testing/daemontest"
	"github.com/parlor/parlor/internal/testing/parlortest"
	"github.com/parlor/parlor/internal/testing/relay"
)

// These tests break the links of one node of a cluster. They mostly wait, so they run side by side.

func TestHelloIsAnsweredWhileAnotherNodeMakesRoomsForThePlayer(t *testing.T) {
	t.Parallel()
	owner, other := startPair(t)
	ada, bob := owner.Register("ada"), owner.Register("bob")
	socket := via(other.Server, ada).Dial()
	// With slow news, it is mostly the hello that finds a room in the database.
	defer other.nats.Delay(100 * time.Millisecond)()
	for made := 1; made <= 20; made++ {
		bob.CreateRoom("tic_tac_toe", object{"readySec": ample}, bob.ID, ada.ID)
		socket.Send(object{"type": "hello"})
		assert.Equal(t, made, socket.Until("welcome").Int("rooms.#"))
	}
}

func TestNobodyLosesOnTimeWhenOnlyThePlayersNodeLosesNATS(t *testing.T) {
	t.Parallel()
	owner, other := startPair(t)
	room := owner.ticTacToe(3)
	socket := other.joined(room, 0)
	room.Start()
	deadline := socket.Until("turn_started").Get("payload.deadline").Time()

	heal := other.nats.Stall()
	socket.Send(room.Frame("play_action", "position", 4, "actionId", "a"))
	eventually(t, func() bool { return time.Since(deadline) > time.Second })
	assert.False(t, other.isReady())
	heal()
	assert.True(t, socket.Until("ack").Get("accepted").Bool())
	assert.Contains(t, parlortest.Pick(socket.Seen, "type"), "clock_reset")
}

func TestAMoveThatABriefCutOfNATSLosesIsSentAgainWithinAShortTurn(t *testing.T) {
	t.Parallel()
	owner, other := startPair(t)
	room := owner.ticTacToe(0.7)
	room.Players[1].Post(room.Path("/ready"), nil).Want(http.StatusOK)
	socket := other.joined(room, 0)

	other.nats.Inspect(relay.Once(relay.ToServer, "doomed", (*relay.Link).Cut))
	socket.Send(room.Frame("ready"))
	socket.Send(room.Frame("play_action", "position", 4, "actionId", "doomed"))
	assert.True(t, socket.Until("ack").Get("accepted").Bool())
}

func TestOnePlayersCommandsDoNotHoldUpAnothers(t *testing.T) {
	t.Parallel()
	owner, other := startPair(t)
	room := owner.ticTacToe(ample).Start()
	mover, flooder := other.joined(room, 0), other.joined(room, 1)
	defer other.nats.Delay(3 * time.Millisecond)()
	for range 990 {
		flooder.Send(room.Frame("ready"))
	}
	flooder.Send(room.Frame("resign"))
	flooder.Pending()

	// If the move waited for all of those, it would find the match over.
	mover.Send(room.Frame("play_action", "position", 4, "actionId", "a"))
	assert.True(t, mover.Until("ack").Get("accepted").Bool())
}

func TestAForwardedMoveWhoseAnswerIsLostHasAnUnknownOutcomeAtSIGTERM(t *testing.T) {
	t.Parallel()
	owner, other := startPair(t)
	room := owner.ticTacToe(ample).Start()
	socket, watcher := via(other.Server, room.Players[0]).Dial(), watch(owner.Server, room.ID)
	socket.Pending()

	move := room.Frame("play_action", "position", 4, "actionId", "unanswered")
	other.nats.Inspect(relay.Once(relay.ToServer, "unanswered", func(*relay.Link) { other.nats.StallOneWay(relay.ToClient) }))
	socket.Send(move)
	watcher.Until("action_applied")
	other.Stop()
	refusal := socket.Refused("ROOM_UNREACHABLE", "same actionId")
	assert.Equal(t, "unknown", refusal.Text("details.outcome"))

	assert.True(t, room.Players[0].Post(room.Path("/actions"), move).Want(http.StatusOK).Get("data.duplicate").Bool())
}

func TestANodeThatCannotWriteGivesUpItsRooms(t *testing.T) {
	t.Parallel()
	owner, other := startPair(t)
	room := owner.ticTacToe(ample).Start()
	room.Players[0] = via(other.Server, room.Players[0])

	// It can still read and renew its leases, but each connection that it writes on goes silent.
	owner.postgres.Inspect(relay.Whenever(relay.ToServer, daemontest.WriterGreeting, func(link *relay.Link) { link.Stall() }))
	owner.writer.Load().Stall()
	insist(t, room, 0, 4).Want(http.StatusOK)
	assert.False(t, owner.isReady())

	owner.postgres.Inspect(nil)
	owner.postgres.Cut()
	eventually(t, owner.isReady)
	insist(t, room, 1, 0).Want(http.StatusOK)
}

func TestADeadlineIsEnforcedAgainOnceTheLinksHaveHealed(t *testing.T) {
	t.Parallel()
	owner, other := startPair(t)
	room := owner.ticTacToe(1)
	watcher, heal := watch(owner.Server, room.ID), other.nats.Stall()
	room.Start()
	watcher.Until("clock_reset")
	heal()
	assert.Equal(t, "timeout", watcher.Until("match_result").Text("payload.reason"))
}

func TestASocketWhoseTicketEndedWhileItsNodeWasCutOffIsToldToReconnect(t *testing.T) {
	t.Parallel()
	owner, other := startPair(t)
	socket := other.Register("ada").Dial()
	socket.Send(object{"type": "queue", "gameId": "chess"})
	socket.Until("queued")
	waiting := func() bool { return owner.Stranger().Get("/api/lobby").Body.Get("data.queues.#(waiting>0)").Exists() }
	eventually(t, waiting)

	heal := other.postgres.Stall()
	eventually(t, func() bool { return !waiting() })
	heal()
	assert.Equal(t, 1012, socket.UntilClosed())
}

func TestNoTurnTimesOutWhileThePlayersOfADeadNodeReconnect(t *testing.T) {
	t.Parallel()
	owner, other := startPair(t)
	room := owner.ticTacToe(2)
	watcher := watch(owner.Server, room.ID)
	other.joined(room, 0)
	killed := time.Now()
	other.Kill()
	room.Start()
	timedOut := watcher.Until("turn_timed_out").Get("at").Time()
	assert.GreaterOrEqual(t, timedOut.Sub(killed), 20*time.Second)
}
