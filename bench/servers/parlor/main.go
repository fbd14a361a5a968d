// Parlor is the parlor command with a pass-through game compiled in. With
// BENCH_PPROF set to an address, it serves profiles there.
package main

import (
	"log"
	"net/http"
	_ "net/http/pprof"
	"os"
	"strings"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/engine"
)

var game = engine.Define(engine.Info{
	ID: "relay", Name: "Relay", Version: "1", MinSeats: 1, MaxSeats: 2,
}, func(_ *engine.Step, setup engine.Setup) *relay { return &relay{Seats: len(setup.Players)} })

// relay is a game that publishes each message with 100 bytes added. The seats
// alternate.
type relay struct{ Seats, Next int }

type message struct {
	Data string `json:"data"`
}

var padding = strings.Repeat("o", 100)

func (r *relay) Turn() engine.Turn   { return engine.TurnOf(r.Next) }
func (r *relay) Legal(int) []message { return []message{{}} }
func (r *relay) View() any           { return nil }

func (r *relay) Apply(step *engine.Step, seat int, m message) error {
	step.Show(message{m.Data + padding})
	r.Next = (seat + 1) % r.Seats
	return nil
}

func main() {
	if address := os.Getenv("BENCH_PPROF"); address != "" {
		go func() { log.Print(http.ListenAndServe(address, nil)) }()
	}
	parlor.Main(game)
}
