package engine_test

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/enginetest"
)

// pot is the game under the tests. For four rounds each seat adds to its total,
// in turn or all at once, and the highest total wins. The types that embed it add
// the optional interfaces.
type pot struct {
	Totals   []int
	Waiting  []int
	Round    int
	Together bool
	Roll     uint64
}

type add struct {
	Amount int `json:"amount"`
}

// These amounts make Apply reject the action or fail, each in its own way.
const (
	refusedLate = -1 - iota
	plainError
	panics
	announcesList
)

func (p *pot) Turn() engine.Turn {
	if p.Together {
		return engine.TurnOf(p.Waiting...)
	}
	return engine.TurnOf(p.Waiting[0])
}

func (p *pot) Legal(int) []add { return []add{{1}, {2}} }

func (p *pot) View() any { return p }

func (p *pot) Apply(step *engine.Step, seat int, a add) error {
	roll := step.Rand().Uint64()
	switch a.Amount {
	case refusedLate:
		step.Announce("never", nil)
		step.Finish(engine.Win(seat, "never"))
		return engine.Reject("TOO_LOW", "%d is too low", a.Amount)
	case plainError:
		return errors.New("no")
	case panics:
		panic("boom")
	case announcesList:
		step.Announce("list", []int{1})
	}
	p.Roll = roll
	p.Totals[seat] += a.Amount
	p.Waiting = slices.DeleteFunc(p.Waiting, func(s int) bool { return s == seat })
	if len(p.Waiting) == 0 {
		p.nextRound()
	}
	if p.Round > 4 {
		best := slices.Index(p.Totals, slices.Max(p.Totals))
		step.Finish(engine.Result{Winners: []int{best}, Scores: p.Totals, Reason: "highest", Extra: map[string]uint64{"roll": roll}})
	}
	return nil
}

func (p *pot) nextRound() {
	p.Round++
	for seat := range p.Totals {
		p.Waiting = append(p.Waiting, seat)
	}
}

func (p *pot) base() *pot { return p }

// fallbackPot adds 5 for a seat that is out of time, more than any legal action.
type fallbackPot struct{ pot }

func (*fallbackPot) Fallback(int) add { return add{5} }

// pausingPot pauses before each round but the first.
type pausingPot struct {
	pot
	Pauses int
}

func (p *pausingPot) Turn() engine.Turn {
	if p.Pauses < p.Round-1 {
		return engine.Turn{Phase: "rest", Time: time.Minute}
	}
	return p.pot.Turn()
}

func (p *pausingPot) Resume(step *engine.Step) {
	p.Pauses++
	step.Announce("resumed", map[string]time.Time{"at": step.Now()})
}

var potInfo = engine.Info{
	ID: "pot", Name: "Pot", Version: "1", MinSeats: 2, MaxSeats: 4,
	Options: []engine.Option{{Name: "together", Max: 1, Integer: true}},
}

func define[S any, P interface {
	*S
	engine.Rules[add]
	base() *pot
}]() engine.Game {
	return engine.Define(potInfo, func(_ *engine.Step, setup engine.Setup) P {
		state := P(new(S))
		*state.base() = pot{Totals: make([]int, len(setup.Players)), Together: setup.Options.Int("together") == 1}
		state.base().nextRound()
		return state
	})
}

func inTurn(t *testing.T, game engine.Game, seats int) *enginetest.Table {
	return enginetest.Start(t, game, seats, enginetest.Config{})
}

func together(t *testing.T, game engine.Game, seats int) *enginetest.Table {
	return enginetest.Start(t, game, seats, enginetest.Config{Options: engine.Options{"together": 1}})
}

// playOut finishes the match, with each seat adding its entry in amounts on every
// turn. It returns the result without Extra.
func playOut(table *enginetest.Table, amounts ...int) engine.Result {
	for table.Status().Result == nil {
		seat := table.Status().Turn.Seats[0]
		table.Play(seat, add{amounts[seat]})
	}
	result := *table.Status().Result
	result.Extra = nil
	return result
}
