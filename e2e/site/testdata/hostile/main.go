// Command hostile is Parlor with one more game, whose every text is markup.
package main

import (
	"github.com/parlor/parlor"
	"github.com/parlor/parlor/engine"
)

const markup = `</script><img src=x id=injected>`

// shouting is won by whoever shouts third.
type shouting struct {
	Heard []string `json:"heard"`
}

type shout struct {
	Text string `json:"text"`
}

func (s *shouting) Turn() engine.Turn { return engine.TurnOf(len(s.Heard) % 2) }
func (s *shouting) View() any         { return s }
func (s *shouting) Legal(int) []shout { return []shout{{markup}} }

func (s *shouting) Apply(step *engine.Step, seat int, action shout) error {
	s.Heard = append(s.Heard, action.Text)
	if len(s.Heard) == 3 {
		step.Finish(engine.Win(seat, "last_word"))
	}
	return nil
}

func main() {
	info := engine.Info{
		ID: "shouting_match", Name: markup, Version: "1", MinSeats: 2, MaxSeats: 2,
		Options: []engine.Option{{Name: "volume", Description: markup, Max: 11}},
	}
	parlor.Main(engine.Define(info, func(*engine.Step, engine.Setup) *shouting { return &shouting{Heard: []string{}} }))
}
