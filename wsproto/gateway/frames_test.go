package gateway_test

import (
	"net/http"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestServerSaysNothingFirstAndAnswersPingInMilliseconds(t *testing.T) {
	parlortest.Bubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		ada := server.Register("ada")
		socket := ada.Dial()
		ada.CreateRoom("gomoku", nil, ada.ID, "house:random")
		parlortest.Advance(1500 * time.Millisecond)
		socket.Send(object{"type": "ping", "unknown": "is ignored"})
		assert.Equal(t, frame(`{"type":"pong","timestamp":946684801500}`), socket.Read())
	})
}

func TestJoinSendsSnapshotThenStoredThenLiveEvents(t *testing.T) {
	server := parlortest.Start(t, parlor.Config{})
	room, ada, _ := pair(server, "tic_tac_toe")
	room.Start().Play(0)
	socket := ada.Dial()
	socket.Send(room.Frame("join_room"))
	assert.Equal(t, []string{"room_state"}, types(socket.Pending()))

	socket.Send(room.Frame("join_room", "sinceSeq", 4))
	stored := socket.Pending()
	assert.Equal(t, []string{"room_state", "turn_started", "action_applied", "turn_started"}, types(stored))
	assert.Equal(t, []string{"", "true", "true", "true"}, parlortest.Pick(stored, "replay"))
	assert.Equal(t, []string{"", "", "", ""}, parlortest.Pick(stored, "private.legalActions"))
	assert.Equal(t, `[7,7,"agent-bob"]`, stored[0].Get("[sequence,state.turn,state.nextTurnPlayerId]").Raw)

	room.Act(1, object{"position": 4}).Want(http.StatusOK)
	live := socket.Pending()
	require.Equal(t, []int{8, 9}, sequences(live), "joining twice doubles nothing")
	assert.Equal(t, []string{"", ""}, parlortest.Pick(live, "replay"))
	assert.Equal(t, 7, live[1].Int("private.legalActions.#"))
	assert.Equal(t, "O", live[1].Text("private.state.board.1.1"))
	assert.Regexp(t, `^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$`, live[1].Text("payload.deadline"))
}

func TestLegalActionsGoOnlyToASeatThatHasYetToActAndWantsThem(t *testing.T) {
	server := parlortest.Start(t, parlor.Config{})
	room, ada, bob := pair(server, "tic_tac_toe")
	terse := ada.DialPath("/ws?legal=false")
	terse.Send(room.Frame("join_room"))
	terse.Until("room_state")
	sockets := []*parlortest.Socket{joined(ada, room), terse, joined(bob, room), watching(server, room)}
	room.Start()
	for i, socket := range sockets {
		socket.Send(room.Frame("request_state", "sinceSeq", 99))
		frames := socket.Pending()
		require.Equal(t, []string{"turn_started", "room_state", "error"}, types(frames[3:]))
		for _, f := range frames[3:5] {
			assert.Equal(t, i == 0, f.Get("private.legalActions").Exists(), "socket %d: %s", i, f)
			assert.Equal(t, i < 3, f.Get("private.state").Exists(), "socket %d: %s", i, f)
		}
	}
}

func TestWatchRoomShowsEvenAMemberOnlyThePublicPart(t *testing.T) {
	server := parlortest.Start(t, parlor.Config{})
	room, ada, _ := pair(server, "texas_holdem")
	socket := ada.Dial()
	socket.Send(room.Start().Frame("watch_room", "sinceSeq", 0))
	assert.Equal(t, parlortest.Events(room.Stored(server.Stranger())), parlortest.Events(socket.Pending()))
	assert.False(t, socket.Seen[0].Get("private").Exists())
}

func TestLeavingKeepsTheSeatAndActingNeedsNoSubscription(t *testing.T) {
	server := parlortest.Start(t, parlor.Config{})
	room, ada, _ := pair(server, "tic_tac_toe")
	socket := joined(ada, room.Start())
	socket.Send(room.Frame("leave_room"))
	socket.Send(room.Frame("leave_room"))
	socket.Send(room.Frame("play_action", "position", 4, "actionId", "a1"))
	assert.JSONEq(t, `{"type":"ack","roomId":"`+room.ID+`","actionId":"a1","sequence":6,"accepted":true,"duplicate":false}`, string(socket.Read()))
	room.Act(1, object{"position": 0}).Want(http.StatusOK)
	assert.Empty(t, socket.Pending())
}

func TestRequestStateSendsStoredEventsAloneAndDoesNotSubscribe(t *testing.T) {
	server := parlortest.Start(t, parlor.Config{})
	room, ada, _ := pair(server, "texas_holdem")
	room.Start()
	viewers := []*parlortest.Client{ada, server.Register("eve")}
	sockets := []*parlortest.Socket{viewers[0].Dial(), viewers[1].Dial()}
	for range 2 { // live, and then finished
		for i, socket := range sockets {
			socket.Send(room.Frame("request_state", "sinceSeq", 2))
			assert.Equal(t, room.Stored(viewers[i])[2:], socket.Pending())
		}
		ada.Post(room.Path("/resign"), nil).Want(http.StatusOK)
	}
}

func TestSequenceAheadGetsTheSnapshotThenTheErrorThenLiveEvents(t *testing.T) {
	server := parlortest.Start(t, parlor.Config{})
	room, ada, _ := pair(server, "tic_tac_toe")
	socket := ada.Dial()
	for _, sequence := range []int{1, 2} { // live, and then finished
		socket.Send(room.Frame("join_room", "sinceSeq", 50))
		assert.Equal(t, sequence, socket.Until("room_state").Int("sequence"))
		assert.Equal(t, sequence, socket.Refused("SEQUENCE_AHEAD", "sinceSeq is 50").Int("details.sequence"))
		ada.Post(room.Path("/resign"), nil).Want(http.StatusOK)
	}
	assert.Equal(t, []int{2}, sequences(socket.Seen))
}

func TestRepeatedReadyAndResignChangeNothing(t *testing.T) {
	parlortest.Bubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		room, ada, _ := pair(server, "tic_tac_toe")
		socket := joined(ada, room)
		twice := func(frameType string) []string {
			for range 2 {
				socket.Send(room.Frame(frameType))
				synctest.Wait()
			}
			return types(socket.Pending())
		}
		assert.Equal(t, []string{"player_ready"}, twice("ready"))
		room.Start()
		assert.Equal(t, []string{"player_ready", "match_started", "turn_started"}, twice("ready"))
		assert.Equal(t, []string{"match_result"}, twice("resign"))
		assert.Empty(t, twice("ready"))
	})
}

func TestAllOfAPlayersSocketsReceiveAndAnyMayAct(t *testing.T) {
	server := parlortest.Start(t, parlor.Config{})
	room, ada, _ := pair(server, "tic_tac_toe")
	first, second := joined(ada, room.Start()), joined(ada, room)
	second.Send(room.Frame("play_action", "position", 4, "actionId", "a1"))
	second.Until("ack")
	assert.Equal(t, second.Seen[1:3], first.Pending())
}

func TestHelloListsRoomsAndThenAnnouncesNewOnes(t *testing.T) {
	server := parlortest.Start(t, parlor.Config{})
	room, ada, bob := pair(server, "tic_tac_toe")
	room.Start()
	socket := ada.Dial()
	socket.Send(object{"type": "hello"})
	assert.JSONEq(t, `{"type":"welcome","playerId":"agent-ada","rooms":[{"roomId":"`+room.ID+
		`","gameId":"tic_tac_toe","source":"challenge","status":"active","sequence":5,"yourTurn":true}]}`, string(socket.Read()))

	challenge := parlortest.NewRoom("rps", object{"winScore": 2}, bob, ada)
	assert.Equal(t, `["room_assigned","`+challenge.ID+`","rps","challenge","agent-bob",2]`,
		socket.Read().Get("[type,roomId,gameId,source,createdBy,options.winScore]").Raw)
	bob.CreateRoom("chess", nil, bob.ID, "house:random")
	assert.Empty(t, socket.Pending())

	socket.Send(challenge.Frame("join_room"))
	socket.Send(challenge.Frame("resign"))
	assert.Equal(t, "declined", socket.Until("match_result").Text("payload.reason"))
}

func TestQueueSeatsPlayersInOrderOfArrival(t *testing.T) {
	server := parlortest.Start(t, parlor.Config{})
	var sockets []*parlortest.Socket
	for _, name := range []string{"ada", "bob", "cyd"} {
		socket := server.Register(name).Dial()
		socket.Send(object{"type": "queue", "gameId": "doudizhu"})
		assert.Equal(t, `["queued","doudizhu"]`, socket.Read().Get("[type,gameId]").Raw)
		sockets = append(sockets, socket)
	}
	for seat, socket := range sockets {
		assigned := socket.Read()
		assert.Equal(t, `["room_assigned","queue"]`, assigned.Get("[type,source]").Raw)
		socket.Join(assigned.Text("roomId"))
		assert.Equal(t, seat, socket.Read().Int("private.seat"))
	}
	sockets[0].Until("match_started")
}

func TestTicketEndsWithUnqueueOrWithItsLastSocket(t *testing.T) {
	parlortest.Bubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		ada := server.Register("ada")
		waiting := func() int {
			synctest.Wait()
			return ada.Get("/api/lobby?gameId=chess").Want(http.StatusOK).Int("data.queues.0.waiting")
		}
		queue := func(socket *parlortest.Socket) string {
			socket.Send(object{"type": "queue", "gameId": "chess"})
			return socket.Until("queued").Text("ticketId")
		}
		first, second := ada.Dial(), ada.Dial()
		ticket := queue(first)
		assert.Equal(t, 1, waiting())
		first.Send(object{"type": "unqueue", "gameId": "chess"})
		assert.JSONEq(t, `{"type":"unqueued","gameId":"chess"}`, string(first.Read()))
		assert.Equal(t, 0, waiting())

		assert.NotEqual(t, ticket, queue(first))
		assert.Equal(t, queue(first), queue(second), "nobody is matched with themselves")
		first.Drop()
		assert.Equal(t, 1, waiting())
		second.Drop()
		assert.Equal(t, 0, waiting())
	})
}

func TestLobbyIsSentWhenItChangesAndAtMostTwiceASecond(t *testing.T) {
	parlortest.Bubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		ada, socket := server.Register("ada"), server.Stranger().DialPath("/ws/watch")
		socket.Send(object{"type": "watch_lobby"})
		assert.Equal(t, `["lobby",[],0,10]`, socket.Read().Get("[type,rooms,total,queues.#]").Raw)
		parlortest.Advance(5 * time.Second)
		assert.Empty(t, socket.Pending())

		for range 20 {
			ada.CreateRoom("gomoku", nil)
			parlortest.Advance(100 * time.Millisecond)
		}
		updates := socket.Pending()
		assert.Equal(t, []string{"5", "10", "15", "20"}, parlortest.Pick(updates, "total"))
		assert.Equal(t, "[12,true]", updates[len(updates)-1].Get("[rooms.#,more]").Raw)
	})
}
