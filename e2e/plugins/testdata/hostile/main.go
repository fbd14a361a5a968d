// Hostile is a plugin that misbehaves as each action tells it to.
package main

import (
	"encoding/json"
	"os"
	"strings"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/wasm/guest"
)

// The linker sets these, to make other files that declare the same version.
var id, edition = "hostile", "first"

func init() {
	guest.Offer(engine.Define(
		engine.Info{ID: id, Name: "Hostile", Version: "1", MinSeats: 2, MaxSeats: 2},
		func(*engine.Step, engine.Setup) *state { return new(state) },
	))
}

func main() {}

type action struct {
	Do string `json:"do"`
}

type state struct {
	Seat int `json:"seat"`
}

func (s *state) Turn() engine.Turn { return engine.TurnOf(s.Seat) }

func (s *state) Legal(int) []action { return []action{{"pass"}, {"win"}, {"panic"}} }

func (s *state) View() any {
	_, err := os.ReadDir("/")
	return map[string]any{"edition": edition, "hasFiles": err == nil, "variables": len(os.Environ()), "year": time.Now().Year()}
}

var hoard [][]byte

func (s *state) Apply(step *engine.Step, seat int, a action) error {
	s.Seat = 1 - seat
	switch a.Do {
	case "win":
		step.Finish(engine.Win(seat, edition+"_edition"))
	case "loop":
		for {
			s.Seat++
		}
	case "sleep":
		time.Sleep(1000 * time.Hour)
	case "panic":
		panic("out of cheese")
	case "exit":
		os.Exit(0)
	case "allocate":
		for {
			hoard = append(hoard, make([]byte, 8<<20))
		}
	case "recurse":
		return s.Apply(step, seat, a)
	case "flood":
		step.Announce("flood", map[string]string{"text": strings.Repeat("x", 600<<10)})
	case "misseat":
		s.Seat = 7
	case "garble":
		step.Attach(json.RawMessage("{\"text\":\"\xff\"}"))
	}
	return nil
}
