package gateway_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

// These clients use only the oldest part of the protocol: ?token=, the REST queue,
// join_room, ready and play_action.
func TestFirstVersionClientsAreMatchedAndPlayGomokuToAWin(t *testing.T) {
	server := parlortest.Start(t, parlor.Config{})
	ada, bob := server.Register("ada"), server.Register("bob")
	assert.Equal(t, "waiting", ada.Post("/api/match/start", nil).Want(http.StatusOK).Text("data.ticket.status"))
	room := parlortest.Room{ID: bob.Post("/api/match/start", nil).Want(http.StatusOK).Text("data.ticket.roomId")}
	require.Equal(t, room.ID, ada.Post("/api/match/start", nil).Want(http.StatusOK).Text("data.ticket.roomId"))

	var sockets []*parlortest.Socket
	for seat, player := range []*parlortest.Client{ada, bob} {
		socket := server.Stranger().DialPath("/ws?token=" + player.Token)
		socket.Send(room.Frame("join_room"))
		state := frame(socket.Read().Raw("state"))
		assert.JSONEq(t, string(player.Post("/api/rooms/join", object{"roomId": room.ID}).Body.Raw("data.room")), string(state))
		assert.Equal(t, `["gomoku","waiting",1,null,{},null]`, state.Get("[gameId,status,sequence,result,state,nextTurnPlayerId]").Raw)
		assert.Equal(t, player.ID, state.Get("players").Array()[seat].Get("id").Str)
		sockets = append(sockets, socket)
	}
	black, white := sockets[0], sockets[1]
	black.Send(room.Frame("ready"))
	assert.Equal(t, ada.ID, white.Read().Text("payload.playerId"))
	white.Send(room.Frame("ready"))
	assert.Equal(t, `["black","white"]`, black.Until("match_started").Get("payload.players.#.stone").Raw)

	for move := range 9 {
		for _, socket := range sockets {
			turn := socket.Until("turn_started")
			assert.Equal(t, []string{ada.ID, bob.ID}[move%2], turn.Text("payload.playerId"))
			assert.Equal(t, []string{"black", "white"}[move%2], turn.Text("payload.stone"))
		}
		point := object{"x": move / 2, "y": move % 2}
		if move%2 == 0 {
			black.Send(room.Frame("play_action", "position", point))
			continue
		}
		white.Send(room.Frame("play_action", "position", object{"x": 0, "y": 0}))
		assert.Equal(t, `["ACTION_CELL_OCCUPIED",{"position":{"x":0,"y":0}}]`, black.Until("action_rejected").Get("payload.[reason,action]").Raw)
		white.Send(room.Frame("play_action", "action", object{"position": point}))
	}
	last := white.Until("action_applied")
	assert.Equal(t, `["black",9,0,{"position":{"x":4,"y":0}}]`, last.Get("payload.[board.0.4,moves.#,seat,action]").Raw)
	for _, socket := range sockets {
		result := socket.Until("match_result")
		assert.Equal(t, `["agent-ada",["agent-ada"],[0],"five_in_a_row",5]`, result.Get("payload.[winnerId,winnerIds,winnerSeats,reason,winningLine.#]").Raw)
		assert.Equal(t, span(2, 27), sequences(socket.Seen))
		assert.NotContains(t, types(socket.Seen), "ack")
	}
	white.Send(room.Frame("play_action", "position", object{"x": 9, "y": 9}))
	white.Refused("MATCH_ALREADY_FINISHED", room.ID)
	white.Send(room.Frame("join_room"))
	assert.Equal(t, `["finished","white",9,"agent-ada"]`, white.Read().Get("state.[status,board.1.3,moves.#,result.winnerId]").Raw)
}

func TestSocketPlayerAndRESTPlayerFinishWhileAStreamFollows(t *testing.T) {
	server := parlortest.Start(t, parlor.Config{})
	room, ada, bob := pair(server, "tic_tac_toe")
	stream, socket := server.Stranger().Stream(room.Path("/events")), ada.Dial()
	socket.Join(room.ID)
	bob.Post(room.Path("/ready"), nil).Want(http.StatusOK)
	for move, position := range []int{0, 3, 1, 4, 2} {
		turn := socket.Until("turn_started").Int("sequence")
		assert.Equal(t, turn, stream.Until("turn_started").Data.Int("sequence"), "each event arrives before the next is caused")
		if move%2 == 0 {
			socket.Send(room.Frame("play_action", "position", position, "turn", turn))
		} else {
			bob.Post(room.Path("/actions"), object{"position": position, "turn": turn}).Want(http.StatusOK)
		}
	}
	result := socket.Until("match_result")
	assert.Equal(t, ada.ID, result.Text("payload.winnerId"))
	assert.Equal(t, result.Raw("payload"), stream.Until("match_result").Data.Raw("payload"))
	assert.Empty(t, stream.Rest())
	assert.Equal(t, parlortest.Events(room.Stored(ada)), parlortest.Events(socket.Seen))
}

func TestOneSocketPlaysAHundredRoomsAtOnce(t *testing.T) {
	const rooms = 100
	server := parlortest.Start(t, parlor.Config{})
	ada := server.Register("ada")
	socket := ada.Dial()
	for range rooms {
		socket.Join(ada.CreateRoom("tic_tac_toe", unhurried, ada.ID, "house:random"))
	}
	var turns []frame
	for len(turns) < rooms {
		turns = append(turns, socket.Until("turn_started"))
	}
	answer := func(turn frame) {
		socket.Send(object{"type": "play_action", "roomId": turn.Text("payload.roomId"), "action": turn.Raw("private.legalActions.0")})
	}
	for _, turn := range turns {
		answer(turn)
	}
	for finished := 0; finished < rooms; {
		switch f := socket.Read(); {
		case f.Get("private.legalActions.0").Exists():
			answer(f)
		case f.Text("type") == "match_result":
			assert.Contains(t, []string{"three_in_a_row", "draw"}, f.Text("payload.reason"))
			finished++
		}
	}
	last := make(map[string]int)
	for _, f := range socket.Seen {
		require.NotContains(t, []string{"error", "action_rejected"}, f.Text("type"), f)
		if id := f.Text("payload.roomId"); f.IsEvent() {
			last[id]++
			require.Equal(t, last[id], f.Int("sequence"))
		}
	}
	assert.Len(t, last, rooms)
}
