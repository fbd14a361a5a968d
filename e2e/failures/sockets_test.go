//go:build e2e

package failures_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/parlortest"
	"github.com/parlor/parlor/wsproto"
)

func TestBotPlaysOnWhenItsOldSocketClosesLate(t *testing.T) {
	server := parlortest.StartProcess(t)
	room := pair(server, "tic_tac_toe", unhurried).Start()
	ada := room.Players[0]
	old, fresh := joined(ada, room), joined(ada, room)
	for _, socket := range []*parlortest.Socket{old, fresh} {
		socket.Send(object{"type": "hello"})
		socket.Until("welcome")
	}
	old.Drop()
	await(t, "the server notices the close", func() bool { return metric(server, "parlor_sockets") == 1 })

	fresh.Send(room.Frame("play_action", "position", 4))
	assert.Equal(t, 6, fresh.Until("action_applied").Int("sequence"))
	assert.Equal(t, ada.CreateRoom("chess", nil), fresh.Until("room_assigned").Text("roomId"))
}

func TestWrongTokenLeavesTheRightOneWorkingAndTheRoomExpiring(t *testing.T) {
	server := parlortest.StartProcess(t)
	room := pair(server, "tic_tac_toe", object{"turnSec": 2}).Start()
	resume := func(token string) *parlortest.Socket {
		socket := server.Stranger().DialPath("/ws?token=" + token)
		socket.Send(room.Frame("join_room", "sinceSeq", 5))
		return socket
	}
	assert.Equal(t, 4401, resume(room.Players[0].Token+"x").UntilClosed())
	right := resume(room.Players[0].Token)
	assert.Equal(t, "timeout", right.Until("match_result").Text("payload.reason"))
	assert.Equal(t, []string{"room_state", "turn_timed_out", "match_result"}, parlortest.Pick(right.Seen, "type"))
}

func TestCatchUpFarBeyondTheSendQueueCompletesOnOneSocket(t *testing.T) {
	server := parlortest.StartProcess(t, "--max-unsent-bytes", "65536")
	room := pair(server, "puppet", unhurried).Start()
	for move := range 20 { // 20 MB, which is more than the kernel buffers too
		room.Act(move%2, pull{Say: 100, Bytes: 10_000}).Want(http.StatusOK)
	}
	socket := watching(server, room, 0)
	room.Act(0, pull{End: "win"}).Want(http.StatusOK)
	last := socket.Until("match_result")
	assert.Len(t, socket.Seen, 1+last.Int("sequence"))
}

func TestSpectatorWhoStopsReadingIsDroppedWhileOthersGetTheSameBurst(t *testing.T) {
	server := parlortest.StartProcess(t)
	room := pair(server, "puppet", unhurried).Start()
	player, healthy, stalled := joined(room.Players[0], room), watching(server, room, 5), watching(server, room, 5)
	for move := 0; metric(server, `parlor_dropped_sockets_total{reason="slow"}`) == 0; move++ {
		require.Less(t, move, 100, "the spectator was never dropped")
		room.Act(move%2, pull{Say: 10, Bytes: 50_000}).Want(http.StatusOK)
		assert.Equal(t, player.Until("turn_started").Int("sequence"), healthy.Until("turn_started").Int("sequence"))
	}
	assert.EqualValues(t, wsproto.CloseTryLater, stalled.UntilClosed())
	assert.Empty(t, player.Pending())
	assert.Empty(t, healthy.Pending())
}

func TestBotThatRestartsInTwentyGamesMovesInAllWithinTheLimits(t *testing.T) {
	const games = 20
	server := parlortest.StartProcess(t, "--limits", "on")
	ada := server.Register("ada")
	before := ada.Dial()
	for range games {
		before.Join(ada.CreateRoom("tic_tac_toe", unhurried, ada.ID, "house:random"))
		before.Until("turn_started")
	}
	before.Drop()

	socket := ada.Dial()
	socket.Send(object{"type": "hello"})
	rooms := socket.Read().Get("rooms.#(yourTurn==true)#.roomId").Array()
	require.Len(t, rooms, games)
	for _, id := range rooms {
		room := parlortest.Room{ID: id.Str}
		socket.Send(room.Frame("join_room"))
		socket.Send(room.Frame("play_action", "action", socket.Until("room_state").Raw("private.legalActions.0"), "actionId", "a1"))
		assert.True(t, socket.Until("ack").Get("accepted").Bool())
	}
}

func TestBotThatAnswersNoPingIsKeptOnlyWhileOnTheClock(t *testing.T) {
	server := parlortest.StartProcess(t, "--max-silence", "1s")
	room := pair(server, "tic_tac_toe", unhurried).Start()
	thinking := joined(room.Players[0], room)
	// Each of these sockets is younger, and is dropped for the same silence.
	for dropped := range 2 {
		joined(room.Players[1], room)
		await(t, "the idle socket is dropped", func() bool {
			return metric(server, `parlor_dropped_sockets_total{reason="silent"}`) > float64(dropped)
		})
	}
	thinking.Send(room.Frame("play_action", "position", 4, "actionId", "slow"))
	assert.True(t, thinking.Until("ack").Get("accepted").Bool())
}
