package main

import (
	"bytes"
	"math/rand/v2"
	"sync/atomic"
	"time"

	"github.com/gobwas/ws"
	"github.com/tidwall/gjson"
)

// matchSeats is how many seats are being played at any moment.
const matchSeats = 400

// matches has bots make random moves, in one match after another. A socket of
// boardgame.io holds one seat of tic-tac-toe; one of Parlor's holds as many as it is told.
func matches(gameID string, seatsPerSocket int) func(*server) []figure {
	return func(s *server) []figure {
		played := new(tally)
		if s.isParlor() {
			played = playFromQueue(s, gameID, seatsPerSocket)
			played.awaitMixedStages()
		} else {
			each(matchSeats/2, func(pair int) { startBoardgame(s, pair, &played.moves) })
		}
		perSecond, cpu := s.measure(played.moves.Load)
		return []figure{{"moves a second", perSecond}, {"CPU per move, µs", cpu}}
	}
}

// tally counts what bots have done. A match adds a result for each of its seats.
type tally struct{ moves, results atomic.Int64 }

// awaitMixedStages waits until as many matches have ended as are played at once, or for
// maxWarmUp. They all start together, and a late move of gomoku is several times the size
// of an early one, so before then a faster server would be measured on costlier moves.
func (t *tally) awaitMixedStages() {
	const maxWarmUp = 8 * time.Second
	for began := time.Now(); t.results.Load() < matchSeats && time.Since(began) < maxWarmUp; {
		time.Sleep(10 * time.Millisecond)
	}
}

// playFromQueue starts bots that play rated matches until the server stops.
func playFromQueue(s *server, gameID string, seatsPerSocket int) *tally {
	played := new(tally)
	each(matchSeats/seatsPerSocket, func(i int) {
		c := s.dial("/ws?token="+s.login(s, i).token, ws.OpText)
		go c.playMatches(gameID, seatsPerSocket, played)
	})
	return played
}

func (c *socket) playMatches(gameID string, seats int, played *tally) {
	for seated, queued := 0, false; ; {
		if !queued && seated < seats {
			c.send(`{"type":"queue","gameId":%q}`, gameID)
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
			if move := randomMove(frame); move != nil {
				played.moves.Add(1)
				c.write(move)
			}
		case "match_result":
			seated--
			played.results.Add(1)
		}
	}
}

// randomMove answers a turn_started, or returns nil if the turn is somebody else's.
func randomMove(frame []byte) []byte {
	_, legal, ok := bytes.Cut(frame, []byte(`"legalActions":`))
	if !ok {
		return nil
	}
	// Parsing 225 actions would cost the load more than the move costs the server, so this
	// takes the action that lies at a random byte.
	var action gjson.Result
	offset := rand.IntN(len(legal))
	for _, action = range gjson.ParseBytes(legal).ForEach {
		if action.Index+len(action.Raw) > offset {
			break
		}
	}
	return playAction(gjson.GetBytes(frame, "payload.roomId").Str, int(gjson.GetBytes(frame, "sequence").Int()), action.Raw)
}
