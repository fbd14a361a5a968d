package parlortest

import (
	"strings"

	"github.com/parlor/parlor/engine"
)

// Puppet is a game that tests control. Its two seats alternate, and each action
// says what it should cause: see [Pull].
var Puppet = NewPuppet(nil)

// NewPuppet is [Puppet] with a strategy for house:strong.
func NewPuppet(strategy engine.Strategy) engine.Game {
	info := engine.Info{ID: "puppet", Name: "Puppet", Version: "1", MinSeats: 2, MaxSeats: 2, Strategy: strategy}
	return engine.Define(info, func(*engine.Step, engine.Setup) *puppet { return new(puppet) })
}

// Pull is an action in [Puppet]. The zero value only passes the turn.
type Pull struct {
	// Say is how many events to announce, each with a text of Bytes bytes.
	Say   int `json:"say,omitempty"`
	Bytes int `json:"bytes,omitempty"`
	// End is "win", "draw" or "panic". Any other word is rejected.
	End string `json:"end,omitempty"`
}

// PanicText is what [Puppet] panics with.
const PanicText = "the puppet's strings snapped"

type puppet struct {
	Moves int `json:"moves"`
}

func (p *puppet) Turn() engine.Turn { return engine.TurnOf(p.Moves % 2) }
func (p *puppet) Legal(int) []Pull  { return []Pull{{}} }
func (p *puppet) View() any         { return p }

func (p *puppet) Apply(step *engine.Step, seat int, pull Pull) error {
	switch pull.End {
	case "":
	case "win":
		step.Finish(engine.Win(seat, "told_to"))
	case "draw":
		step.Finish(engine.Draw("draw"))
	case "panic":
		panic(PanicText)
	default:
		return engine.Reject(engine.CodeUnsupported, "there is no ending %q", pull.End)
	}
	for range pull.Say {
		step.Announce("said", Object{"text": strings.Repeat("a", pull.Bytes)})
	}
	p.Moves++
	return nil
}
