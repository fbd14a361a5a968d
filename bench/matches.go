package main

import (
	"bytes"
	"math/rand/v2"
	"sync/atomic"

	"github.com/gobwas/ws"
	"github.com/tidwall/gjson"
)

// matchSeats is how many seats are being played at any moment.
const matchSeats = 400

// matches has bots play random tic-tac-toe, one match after another. A socket of
// boardgame.io holds one seat; one of Parlor's holds as many as it is told.
func matches(s *server, seatsPerSocket int) []figure {
	var moved, finished atomic.Int64
	if s.peer == parlor {
		each(matchSeats/seatsPerSocket, func(i int) { go playParlor(s, s.login(s, i), seatsPerSocket, &moved, &finished) })
	} else {
		each(matchSeats/2, func(pair int) { startBoardgame(s, pair, &moved) })
	}
	perSecond, cpu := s.measure(moved.Load)
	return []figure{{"moves a second", perSecond}, {"CPU per move, µs", cpu}}
}

// playParlor plays rated matches from the queue. Both players of a match add to
// finished, so it counts each match twice.
func playParlor(s *server, as account, seats int, moved, finished *atomic.Int64) {
	c := s.dial("/ws?token="+as.token, ws.OpText)
	for seated, queued := 0, false; ; {
		if !queued && seated < seats {
			c.send(`{"type":"queue","gameId":"tic_tac_toe"}`)
			queued = true
		}
		frame := c.read()
		if frame == nil {
			return
		}
		switch gjson.GetBytes(frame, "type").Str {
		case "room_assigned":
			seated, queued = seated+1, false
			room := gjson.GetBytes(frame, "roomId").Str
			c.send(`{"type":"join_room","roomId":%q}`, room)
			c.send(`{"type":"ready","roomId":%q}`, room)
		case "turn_started":
			if _, legal, ok := bytes.Cut(frame, []byte(`"legalActions":`)); ok {
				actions, room := gjson.ParseBytes(legal).Array(), gjson.GetBytes(frame, "payload.roomId").Str
				moved.Add(1)
				c.send(`{"type":"play_action","roomId":%q,"action":%s}`, room, actions[rand.IntN(len(actions))].Raw)
			}
		case "match_result":
			seated--
			finished.Add(1)
		}
	}
}

// startBoardgame starts two bots that speak Socket.IO. They skip the lobby: a
// match is made by the first to ask for its id, which is the cheapest way.
func startBoardgame(s *server, pair int, moved *atomic.Int64) {
	for seat := range 2 {
		c := s.dial("/socket.io/?EIO=4&transport=websocket", ws.OpText)
		c.await(`"sid"`)
		c.send(`40/ttt,`)
		c.await(`40/ttt`)
		go playBoardgame(c, pair, seat, moved)
	}
}

func playBoardgame(c *socket, pair, seat int, moved *atomic.Int64) {
	match, answered := 0, int64(-1)
	c.send(`42/ttt,["sync","%d-%d","%d",null,2]`, pair, match, seat)
	for frame := c.read(); frame != nil; frame = c.read() {
		var state gjson.Result
		switch body := bytes.TrimPrefix(frame, []byte("42/ttt,")); {
		case string(frame) == "2":
			c.send("3")
		case bytes.HasPrefix(body, []byte(`["sync"`)):
			state = gjson.GetBytes(body, "2.state")
		case bytes.HasPrefix(body, []byte(`["update"`)):
			state = gjson.GetBytes(body, "2")
		}
		switch stateID := state.Get("_stateID").Int(); {
		case !state.Exists():
		case state.Get("ctx.gameover").Exists():
			match, answered = match+1, -1
			c.send(`42/ttt,["sync","%d-%d","%d",null,2]`, pair, match, seat)
		case state.Get("ctx.currentPlayer").Int() == int64(seat) && stateID > answered:
			var free []int
			for cell, mark := range state.Get("G.cells").Array() {
				if mark.Type == gjson.Null {
					free = append(free, cell)
				}
			}
			moved.Add(1)
			answered = stateID
			c.send(`42/ttt,["update",{"type":"MAKE_MOVE","payload":{"type":"mark","args":[%d],"playerID":"%d"}},%d,"%d-%d","%d"]`,
				free[rand.IntN(len(free))], seat, stateID, pair, match, seat)
		}
	}
}
