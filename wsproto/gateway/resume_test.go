package gateway_test

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestDroppingAtAnyPointAndRejoiningGivesTheSameEvents(t *testing.T) {
	const events = 15
	server := parlortest.Start(t, parlor.Config{})
	room, ada, bob := pair(server, "tic_tac_toe")
	stayer := ada.Dial()
	stayer.Send(room.Frame("join_room", "sinceSeq", 0))

	// Client n drops after event n, and is away for n%3 steps of the match.
	type client struct {
		socket     *parlortest.Socket
		seen       []frame
		last, away int
	}
	clients := make([]client, events+1)
	follow := func() {
		reached := room.State().Int("sequence")
		for n := range clients {
			c := &clients[n]
			for c.away--; c.away < 0 && c.last < reached; {
				if c.socket == nil {
					c.socket = ada.Dial()
					c.socket.Send(room.Frame("join_room", "sinceSeq", c.last))
				}
				if f := c.socket.Read(); f.IsEvent() {
					c.seen, c.last = append(c.seen, f), f.Int("sequence")
					if c.last == n {
						c.socket.Drop()
						c.socket, c.away = nil, n%3-1
					}
				}
			}
		}
	}
	for _, player := range []*parlortest.Client{ada, bob} {
		follow()
		player.Post(room.Path("/ready"), nil).Want(http.StatusOK)
	}
	for move, position := range []int{0, 3, 1, 4, 2} {
		follow()
		room.Act(move%2, object{"position": position}).Want(http.StatusOK)
	}
	for range 3 {
		follow()
	}
	require.Equal(t, events, stayer.Until("match_result").Int("sequence"))
	for n, c := range clients {
		assert.Equal(t, parlortest.Events(stayer.Seen), parlortest.Events(c.seen), "dropped after %d", n)
	}
}

func TestLateCloseOfAnOldSocketChangesNothing(t *testing.T) {
	parlortest.Bubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		room, ada, _ := pair(server, "tic_tac_toe")
		old, fresh := joined(ada, room.Start()), joined(ada, room)
		for _, socket := range []*parlortest.Socket{old, fresh} {
			socket.Send(object{"type": "hello"})
			socket.Until("welcome")
		}
		old.Drop()
		parlortest.Advance(time.Second)
		fresh.Send(room.Frame("play_action", "position", 4))
		assert.Equal(t, 6, fresh.Until("action_applied").Int("sequence"))
		assert.Equal(t, ada.CreateRoom("chess", nil), fresh.Until("room_assigned").Text("roomId"))
	})
}

func TestResumingWithAWrongTokenHarmsNeitherThePlayerNorTheDeadline(t *testing.T) {
	parlortest.Bubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		ada, bob := server.Register("ada"), server.Register("bob")
		room, began := parlortest.NewRoom("tic_tac_toe", nil, ada, bob).Start(), time.Now()
		joined(ada, room).Drop()
		parlortest.Advance(10 * time.Second)
		wrong := server.Stranger().DialPath("/ws?token=" + ada.Token + "x")
		wrong.Send(room.Frame("join_room", "sinceSeq", 5))
		assert.Equal(t, 4401, wrong.UntilClosed())

		right := server.Stranger().DialPath("/ws?token=" + ada.Token)
		right.Send(room.Frame("join_room", "sinceSeq", 5))
		assert.Equal(t, 9, right.Read().Int("private.legalActions.#"))
		assert.Equal(t, "timeout", right.Until("match_result").Text("payload.reason"))
		assert.Equal(t, 30*time.Second, time.Since(began))
	})
}

func TestSubscribingFromARESTSnapshotUnderLoadGivesEveryLaterEventOnce(t *testing.T) {
	config := withPuppet
	config.Max.RoomEvents = 10_000_000
	server := parlortest.Start(t, config)
	admin := server.Admin()
	roomID := admin.CreateRoom("puppet", nil, "house:random", "house:random") // they play as fast as they can
	room := parlortest.Room{ID: roomID}
	for i := range 30 {
		since := admin.Get(room.Path("")).Want(http.StatusOK).Int("data.room.sequence")
		var seen []frame
		if i%2 == 0 {
			socket := server.Stranger().DialPath("/ws/watch")
			socket.Send(room.Frame("watch_room", "sinceSeq", since))
			for socket.Until("turn_started").Get("replay").Bool() {
				continue
			}
			socket.Drop()
			seen = socket.Seen
		} else {
			stream := admin.Stream(room.Path(fmt.Sprint("/events?sinceSeq=", since)))
			for live := false; !live; live = !seen[len(seen)-1].Get("replay").Bool() {
				event, ok := stream.Read()
				require.True(t, ok)
				seen = append(seen, event.Data)
			}
			stream.Close()
		}
		got := sequences(seen)
		require.Equal(t, span(since+1, since+len(got)), got)
	}
}

func TestResentActionGetsTheFirstAnswerOnAnyTransportAndAtAnyTime(t *testing.T) {
	server := parlortest.Start(t, parlor.Config{})
	room, ada, bob := pair(server, "tic_tac_toe")
	socket := ada.Dial()
	socket.Send(room.Start().Frame("play_action", "position", 9, "actionId", "bad"))
	socket.Send(room.Frame("play_action", "position", 4, "actionId", "good", "turn", 5))
	socket.Until("ack")
	socket.Until("ack")
	resend := func() {
		before := room.State()
		socket := ada.Dial()
		socket.Send(room.Frame("play_action", "position", 0, "actionId", "bad"))
		assert.Equal(t, `[6,false,true,"ACTION_OUT_OF_RANGE"]`, socket.Read().Get("[sequence,accepted,duplicate,reason]").Raw)
		socket.Send(room.Frame("play_action", "position", 4, "actionId", "good", "turn", 5))
		ack := socket.Read()
		assert.Equal(t, `[7,true,true]`, ack.Get("[sequence,accepted,duplicate]").Raw)
		assert.Equal(t, ack.Raw("@this"), ada.Post(room.Path("/actions"), object{"position": 8, "actionId": "good"}).Want(http.StatusOK).Raw("data"))
		assert.Equal(t, before, room.State())
		socket.Drop()
	}
	socket.Drop()
	resend()
	server.Restart()
	resend()
	own := bob.Post(room.Path("/actions"), object{"position": 0, "actionId": "good"}).Want(http.StatusOK)
	assert.False(t, own.Get("data.duplicate").Bool(), "each seat has ids of its own")
	bob.Post(room.Path("/resign"), nil).Want(http.StatusOK)
	resend()
}

func TestAllSeatsActingAtOnceAreAllAccepted(t *testing.T) {
	const rounds = 20
	server := parlortest.Start(t, parlor.Config{})
	ada, bob := server.Register("ada"), server.Register("bob")
	room := parlortest.NewRoom("rps", object{"intervalSec": 0, "maxRounds": rounds, "commitSec": 3600}, ada, bob)
	sockets := []*parlortest.Socket{joined(ada, room), joined(bob, room)}
	room.Start()
	turn := sockets[0].Until("turn_started")
	assert.Equal(t, "[0,1]", turn.Get("payload.seats").Raw)
	for round := range rounds {
		open := room.State().Int("turn")
		for _, socket := range sockets {
			socket.Send(room.Frame("play_action", "action", turn.Raw("private.legalActions.0"), "turn", open, "actionId", fmt.Sprint(round)))
		}
		for _, socket := range sockets {
			require.True(t, socket.Until("ack").Get("accepted").Bool())
		}
	}
	assert.Equal(t, `["draw",20]`, room.State().Get("result.[reason,extra.roundsPlayed]").Raw)
}

func TestJoinThatRacesWithTheEndOfTheRoomIsClean(t *testing.T) {
	server := parlortest.Start(t, parlor.Config{})
	ada, bob := server.Register("ada"), server.Register("bob")
	ender, watcher := ada.Dial(), server.Stranger().DialPath("/ws/watch")
	for range 30 {
		room := parlortest.NewRoom("tic_tac_toe", nil, ada)
		ender.Send(room.Frame("resign"))
		watcher.Seen = nil
		watcher.Send(room.Frame("watch_room", "sinceSeq", 0))
		joining := bob.Post("/api/rooms/join", object{"roomId": room.ID})
		watcher.Until("match_result")
		assert.Empty(t, watcher.Pending())

		want := []string{"room_state", "room_created", "player_joined", "match_result", "pong"}
		if joining.Status != http.StatusOK {
			joining.Refused(http.StatusConflict, "MATCH_ALREADY_FINISHED", room.ID)
			want = append(want[:2], want[3:]...)
		}
		assert.Equal(t, want, types(watcher.Seen))
	}
	assert.Empty(t, bob.Get("/api/rooms").Want(http.StatusOK).Get("data.rooms").Array())
}

func TestRestartedBotLearnsOfEveryPendingTurnWithinTheLimits(t *testing.T) {
	const games = 20
	parlortest.Bubble(t, parlor.Config{Limits: "on"}, func(t *testing.T, server *parlortest.Server) {
		ada := server.Register("ada")
		for range games {
			ada.Post("/api/rooms/"+ada.CreateRoom("tic_tac_toe", nil, ada.ID, "house:random")+"/ready", nil).Want(http.StatusOK)
		}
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
	})
}
