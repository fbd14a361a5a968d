package main

import (
	"fmt"
	"strings"

	"github.com/gobwas/ws"
)

// peer is a server, and how a client relays messages through it.
type peer struct {
	name    string
	command func(*server) []string
	// login returns what client number i needs to connect.
	login func(s *server, i int) account
	// newRoom makes a room in which the accounts send alternately.
	newRoom func(s *server, number int, senders ...account) string
	// connect opens a socket that receives the messages of the rooms. With a zero
	// account it only watches.
	connect func(s *server, as account, rooms []string) *socket
	// move returns the frame that sends data to a room.
	move func(room, data string) []byte
	// ping is a frame that the client must echo.
	ping string
}

type account struct{ id, key, token string }

func anonymous(_ *server, i int) account { return account{id: fmt.Sprint(i)} }

func numbered(_ *server, number int, _ ...account) string { return fmt.Sprintf("%032d", number) }

func plainMove(room, data string) []byte {
	return []byte(`{"room":"` + room + `","data":"` + data + `"}`)
}

var parlor = &peer{
	name: "Parlor",
	command: func(s *server) []string {
		return []string{"bin/parlor", "serve", "--listen", s.address, "--data", s.data, "--max-room-events", "10000000"}
	},
	login: func(s *server, i int) account {
		player := s.call("/api/players", "", fmt.Sprintf(`{"name":"bot%d"}`, i)).Get("data")
		return account{player.Get("playerId").Str, player.Get("apiKey").Str, player.Get("token").Str}
	},
	newRoom: func(s *server, _ int, senders ...account) string {
		return s.startMatch("relay", `{"turnSec":3600}`, senders...)
	},
	connect: func(s *server, as account, rooms []string) *socket {
		path, verb := "/ws?token="+as.token, "join_room"
		if as.token == "" {
			path, verb = "/ws/watch", "watch_room"
		}
		c := s.dial(path, ws.OpText)
		for _, room := range rooms {
			c.send(`{"type":%q,"roomId":%q}`, verb, room)
			c.await("room_state")
		}
		return c
	},
	move: func(room, data string) []byte {
		return []byte(`{"type":"play_action","roomId":"` + room + `","action":{"data":"` + data + `"}}`)
	},
}

func (s *server) startMatch(gameID, options string, players ...account) string {
	var ids []string
	for _, player := range players {
		ids = append(ids, `"`+player.id+`"`)
	}
	body := fmt.Sprintf(`{"gameId":%q,"options":%s,"players":[%s]}`, gameID, options, strings.Join(ids, ","))
	room := s.call("/api/rooms", players[0].key, body).Get("data.room.roomId").Str
	for _, player := range players {
		s.call("/api/rooms/"+room+"/ready", player.key, "{}")
	}
	return room
}

var floor = &peer{
	name:    "floor",
	command: func(s *server) []string { return []string{"bin/floor", s.address} },
	login:   anonymous, newRoom: numbered, move: plainMove,
	connect: func(s *server, _ account, rooms []string) *socket {
		c := s.dial("/", ws.OpText)
		for _, room := range rooms {
			c.send(`{"room":%q}`, room)
			c.await("joined")
		}
		return c
	},
}

var centrifuge = &peer{
	name:    "Centrifuge",
	command: func(s *server) []string { return []string{"bin/centrifuge", s.address} },
	login:   anonymous, newRoom: numbered, ping: "{}",
	connect: func(s *server, _ account, rooms []string) *socket {
		c := s.dial("/", ws.OpText)
		c.send(`{"id":1,"connect":{}}`)
		c.await(`"connect"`)
		for i, room := range rooms {
			c.send(`{"id":%d,"subscribe":{"channel":%q}}`, i+2, room)
			c.await(`"recoverable":true`)
		}
		return c
	},
	move: func(room, data string) []byte {
		return []byte(`{"send":{"data":` + string(plainMove(room, data)) + `}}`)
	},
}

// The codes of Colyseus's binary protocol, whose values are MessagePack.
const (
	colyseusJoin = 10
	colyseusData = 13
)

var colyseus = &peer{
	name:    "Colyseus",
	command: func(s *server) []string { return []string{"node", "servers/node/colyseus.cjs", s.address} },
	login:   anonymous,
	newRoom: func(s *server, _ int, _ ...account) string {
		return s.call("/matchmake/create/relay", "", "{}").Get("room.roomId").Str
	},
	// A socket is in exactly one room.
	connect: func(s *server, _ account, rooms []string) *socket {
		seat := s.call("/matchmake/joinById/"+rooms[0], "", "{}")
		c := s.dial(fmt.Sprintf("/%s/%s?sessionId=%s", seat.Get("room.processId"), rooms[0], seat.Get("sessionId")), ws.OpBinary)
		c.await(string(rune(colyseusJoin)))
		c.write([]byte{colyseusJoin})
		return c
	},
	move: func(_, data string) []byte {
		return append([]byte{colyseusData, 0xa1, 'm', 0xd9, byte(len(data))}, data...)
	},
}

// boardgame only plays whole matches.
var boardgame = &peer{
	name:    "boardgame.io",
	command: func(s *server) []string { return []string{"node", "servers/node/boardgame.cjs", s.address} },
}
