package main

import (
	"fmt"

	"github.com/gobwas/ws"
)

// peer is a server, and how a client relays messages through it.
type peer struct {
	name string
	// binary returns the path of a build of Parlor. It is nil for other servers.
	binary  func() string
	command func(*server) []string
	// login returns what client number i needs to connect.
	login func(s *server, i int) account
	// newRoom makes a room in which the accounts send alternately.
	newRoom func(s *server, number int, senders ...account) room
	// connect opens a socket that receives the messages of the rooms. With a zero
	// account it only watches.
	connect func(s *server, as account, rooms []room) *socket
	// move returns the frame for a room's move of that number, counting from 0.
	move func(to room, number int, data string) []byte
	// ping is a frame that the client must echo.
	ping string
}

func (p *peer) isParlor() bool { return p.binary != nil }

type room struct {
	id string
	// firstTurn is the sequence of the first turn_started, on Parlor.
	firstTurn int
}

type account struct{ id, key, token string }

func anonymous(_ *server, i int) account { return account{id: fmt.Sprint(i)} }

func numbered(_ *server, number int, _ ...account) room {
	return room{id: fmt.Sprintf("%032d", number)}
}

func plainMove(to room, _ int, data string) []byte {
	return []byte(`{"room":"` + to.id + `","data":"` + data + `"}`)
}

var floor = &peer{
	name:    "floor",
	command: func(s *server) []string { return []string{"bin/floor", s.address} },
	login:   anonymous, newRoom: numbered, move: plainMove,
	connect: func(s *server, _ account, rooms []room) *socket {
		c := s.dial("/", ws.OpText)
		for _, room := range rooms {
			c.send(`{"room":%q}`, room.id)
			c.await("joined")
		}
		return c
	},
}

var centrifuge = &peer{
	name:    "Centrifuge",
	command: func(s *server) []string { return []string{"bin/centrifuge", s.address} },
	login:   anonymous, newRoom: numbered, ping: "{}",
	connect: func(s *server, _ account, rooms []room) *socket {
		c := s.dial("/", ws.OpText)
		c.send(`{"id":1,"connect":{}}`)
		c.await(`"connect"`)
		for i, room := range rooms {
			c.send(`{"id":%d,"subscribe":{"channel":%q}}`, i+2, room.id)
			c.await(`"recoverable":true`)
		}
		return c
	},
	move: func(to room, number int, data string) []byte {
		return []byte(`{"send":{"data":` + string(plainMove(to, number, data)) + `}}`)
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
	newRoom: func(s *server, _ int, _ ...account) room {
		return room{id: s.call("/matchmake/create/relay", "", "{}").Get("room.roomId").Str}
	},
	// A socket is in exactly one room.
	connect: func(s *server, _ account, rooms []room) *socket {
		seat := s.call("/matchmake/joinById/"+rooms[0].id, "", "{}")
		c := s.dial(fmt.Sprintf("/%s/%s?sessionId=%s", seat.Get("room.processId"), rooms[0].id, seat.Get("sessionId")), ws.OpBinary)
		c.await(string(rune(colyseusJoin)))
		c.write([]byte{colyseusJoin})
		return c
	},
	move: func(_ room, _ int, data string) []byte {
		return append([]byte{colyseusData, 0xa1, 'm', 0xd9, byte(len(data))}, data...)
	},
}

// boardgame only plays whole matches.
var boardgame = &peer{
	name:    "boardgame.io",
	command: func(s *server) []string { return []string{"node", "servers/node/boardgame.cjs", s.address} },
}
