//go:build e2e

package cluster_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

// BenchmarkMove times a move from a socket to the opponent's, with both on the
// room's owner and with both on another node.
func BenchmarkMove(b *testing.B) {
	c := start(b)
	ada, bob := c.a.Register("ada"), c.a.Register("bob")
	for name, node := range map[string]*parlortest.Server{"owner": c.a, "other node": c.b} {
		sockets := []*parlortest.Socket{via(node, ada).Dial(), via(node, bob).Dial()}
		b.Run(name, func(b *testing.B) {
			var room parlortest.Room
			for move := 0; b.Loop(); move = (move + 1) % 8 {
				if move == 0 {
					b.StopTimer()
					room = parlortest.NewRoom("tic_tac_toe", object{"turnSec": 3600}, ada, bob).Start()
					for _, socket := range sockets {
						socket.Send(room.Frame("join_room"))
						socket.Until("room_state")
					}
					b.StartTimer()
				}
				sockets[move%2].Send(room.Frame("play_action", "position", []int{0, 1, 2, 4, 3, 5, 7, 6}[move]))
				sockets[1-move%2].Until("turn_started")
				sockets[move%2].Until("turn_started")
			}
		})
	}
}

// BenchmarkTakeover times a move that is sent as its room's owner is killed.
func BenchmarkTakeover(b *testing.B) {
	c := start(b)
	ada, bob := c.a.Register("ada"), c.a.Register("bob")
	var longest time.Duration
	for b.Loop() {
		b.StopTimer()
		c.a.Restart()
		room := parlortest.NewRoom("tic_tac_toe", nil, ada, bob).Start()
		b.StartTimer()
		began := time.Now()
		c.a.Kill()
		via(c.b, ada).Post(room.Path("/actions"), object{"position": 4}).Want(http.StatusOK)
		longest = max(longest, time.Since(began))
	}
	b.ReportMetric(longest.Seconds(), "longest-s")
}
