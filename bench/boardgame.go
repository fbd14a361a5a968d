package main

import (
	"bytes"
	"math/rand/v2"
	"sync/atomic"

	"github.com/gobwas/ws"
	"github.com/tidwall/gjson"
)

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
