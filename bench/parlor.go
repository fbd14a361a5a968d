package main

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/gobwas/ws"
)

var (
	parlor   = parlorBuild("Parlor", func() string { return "bin/parlor" })
	released = parlorBuild("release", func() string { return *baseline })
)

// parlorBuild takes the path as a function, since flags are parsed later.
func parlorBuild(name string, binary func() string) *peer {
	return &peer{
		name: name, binary: binary,
		command: func(s *server) []string {
			return []string{binary(), "serve", "--listen", s.address, "--data", s.data, "--max-room-events", "10000000"}
		},
		login: func(s *server, i int) account {
			player := s.call("/api/players", "", fmt.Sprintf(`{"name":"bot%d"}`, i)).Get("data")
			return account{player.Get("playerId").Str, player.Get("apiKey").Str, player.Get("token").Str}
		},
		newRoom: func(s *server, _ int, senders ...account) room {
			return s.startMatch("relay", `{"turnSec":3600}`, senders...)
		},
		connect: joinRooms,
		move: func(to room, number int, data string) []byte {
			// Each move adds two events. A wrong turn is refused, which stops the run.
			return playAction(to.id, to.firstTurn+2*number, `{"data":"`+data+`"}`)
		},
	}
}

func joinRooms(s *server, as account, rooms []room) *socket {
	path, verb := "/ws?token="+as.token, "join_room"
	if as.token == "" {
		path, verb = "/ws/watch", "watch_room"
	}
	c := s.dial(path, ws.OpText)
	for _, room := range rooms {
		c.send(`{"type":%q,"roomId":%q}`, verb, room.id)
		c.await("room_state")
	}
	return c
}

// playAction returns a move as the SDKs send it. Its actionId asks for an acknowledgement.
func playAction(roomID string, turn int, action string) []byte {
	return []byte(`{"type":"play_action","roomId":"` + roomID + `","turn":` + strconv.Itoa(turn) +
		`,"actionId":"` + newActionID() + `","action":` + action + `}`)
}

func (s *server) createRoom(gameID, options string, players ...account) (roomID string) {
	var ids []string
	for _, player := range players {
		ids = append(ids, `"`+player.id+`"`)
	}
	body := fmt.Sprintf(`{"gameId":%q,"options":%s,"players":[%s]}`, gameID, options, strings.Join(ids, ","))
	return s.call("/api/rooms", players[0].key, body).Get("data.room.roomId").Str
}

func (s *server) startMatch(gameID, options string, players ...account) room {
	started := room{id: s.createRoom(gameID, options, players...)}
	for _, player := range players {
		started.firstTurn = int(s.call("/api/rooms/"+started.id+"/ready", player.key, "{}").Get("data.room.turn").Int())
	}
	if started.firstTurn == 0 {
		panic("room " + started.id + " has not started")
	}
	return started
}
