package main

import (
	"sync"
	"sync/atomic"

	"github.com/gobwas/ws"
	"github.com/tidwall/gjson"
)

// traffic is the moves that players saw, their own and others', and the bytes that they
// received for them on each kind of socket.
type traffic struct{ moves, full, lean atomic.Int64 }

// bytesPerMove measures what a player receives in whole matches of random moves, with
// and without the views and the legal actions.
func bytesPerMove(s *server) (figures []figure) {
	const matchCount = 10
	players := []account{s.login(s, 0), s.login(s, 1)}
	for _, gameID := range []string{"gomoku", "chess"} {
		var seen traffic
		for range matchCount {
			roomID := s.createRoom(gameID, `{}`, players...)
			var playing sync.WaitGroup
			for _, player := range players {
				playing.Go(func() { seen.play(s, player, roomID) })
			}
			playing.Wait()
		}
		perMove := func(bytes *atomic.Int64) float64 { return float64(bytes.Load()) / float64(seen.moves.Load()) }
		figures = append(figures,
			figure{gameID + ", bytes to a player for a move", perMove(&seen.full)},
			figure{gameID + ", with views=false and legal=false", perMove(&seen.lean)},
		)
	}
	return figures
}

// play plays a seat on a full socket, since the bot needs the legal actions, while a lean
// socket of the same player listens. Acknowledgements count for both.
func (t *traffic) play(s *server, as account, roomID string) {
	join := func(query string) *socket {
		c := s.dial("/ws?token="+as.token+query, ws.OpText)
		c.send(`{"type":"join_room","roomId":%q}`, roomID)
		c.await("room_state")
		return c
	}
	full, lean := join(""), join("&views=false&legal=false")
	var listening sync.WaitGroup
	defer listening.Wait()
	listening.Go(func() {
		lean.untilResult(func(_ string, frame []byte) { t.lean.Add(int64(len(frame))) })
	})
	full.send(`{"type":"ready","roomId":%q}`, roomID)
	full.untilResult(func(kind string, frame []byte) {
		t.full.Add(int64(len(frame)))
		switch kind {
		case "ack":
			t.lean.Add(int64(len(frame)))
		case "action_applied":
			t.moves.Add(1)
		case "turn_started":
			if move := randomMove(frame); move != nil {
				full.write(move)
			}
		}
	})
}

// untilResult calls handle for each frame, up to and including match_result.
func (c *socket) untilResult(handle func(kind string, frame []byte)) {
	for kind := ""; kind != "match_result"; {
		frame := c.read()
		kind = gjson.GetBytes(frame, "type").Str
		handle(kind, frame)
	}
}
