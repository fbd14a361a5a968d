package search_test

import (
	"slices"

	"github.com/parlor/parlor/engine"
)

type pick struct {
	N int `json:"n"`
}

func picks(count int) (all []pick) {
	for n := range count {
		all = append(all, pick{n})
	}
	return all
}

func info(seats int) engine.Info {
	return engine.Info{ID: "test", Name: "Test", Version: "1", MinSeats: seats, MaxSeats: seats}
}

// roll has no secrets. Its one seat wins by naming the die that is then rolled.
type roll struct{}

var rollGame = engine.Define(info(1), func(*engine.Step, engine.Setup) *roll { return new(roll) })

func (*roll) Turn() engine.Turn { return engine.TurnOf(0) }
func (*roll) Legal(int) []pick  { return picks(6) }
func (*roll) View() any         { return struct{}{} }

func (*roll) Apply(step *engine.Step, _ int, p pick) error {
	step.Finish(verdict(p.N == step.Rand().IntN(6)))
	return nil
}

func verdict(won bool) engine.Result {
	if won {
		return engine.Win(0, "right")
	}
	return engine.Draw("wrong")
}

// undeclared is won by naming the top card of a deck, which it hides without saying so.
type undeclared struct{ Deck []int }

var undeclaredGame = engine.Define(info(1), func(step *engine.Step, _ engine.Setup) *undeclared {
	return &undeclared{step.Rand().Perm(6)}
})

func (*undeclared) Turn() engine.Turn { return engine.TurnOf(0) }
func (*undeclared) Legal(int) []pick  { return picks(6) }
func (*undeclared) View() any         { return struct{}{} }

func (u *undeclared) Apply(step *engine.Step, _ int, p pick) error {
	step.Finish(verdict(p.N == u.Deck[0]))
	return nil
}

// declared is the same game with a Disguise, which shuffles the deck as it lies.
type declared struct{ undeclared }

var declaredGame = engine.Define(info(1), func(step *engine.Step, _ engine.Setup) *declared {
	return &declared{undeclared{step.Rand().Perm(6)}}
})

func (*declared) SeatView(int) any { return struct{}{} }

func (d *declared) Disguise(step *engine.Step, _ int) {
	step.Rand().Shuffle(len(d.Deck), func(i, j int) { d.Deck[i], d.Deck[j] = d.Deck[j], d.Deck[i] })
}

// auction has three rounds, each after a pause, in which all seats pick at once. A seat
// scores what it picks, and nobody wins.
type auction struct {
	Round   int
	Waiting []int
	Scores  []int
}

func auctionGame(seats int) engine.Game {
	return engine.Define(info(seats), func(*engine.Step, engine.Setup) *auction { return &auction{Scores: make([]int, seats)} })
}

func (a *auction) Turn() engine.Turn { return engine.TurnOf(a.Waiting...) }
func (*auction) Legal(int) []pick    { return picks(3) }
func (a *auction) View() any         { return map[string]int{"round": a.Round} }

func (a *auction) Resume(*engine.Step) {
	a.Round++
	for seat := range a.Scores {
		a.Waiting = append(a.Waiting, seat)
	}
}

func (a *auction) Apply(step *engine.Step, seat int, p pick) error {
	a.Scores[seat] += p.N
	a.Waiting = slices.DeleteFunc(a.Waiting, func(other int) bool { return other == seat })
	if len(a.Waiting) == 0 && a.Round == 3 {
		step.Finish(engine.Result{Scores: a.Scores, Reason: "done"})
	}
	return nil
}

// endless never ends, and counts the actions of all its matches.
type endless struct{}

var (
	endlessGame    = engine.Define(info(1), func(*engine.Step, engine.Setup) *endless { return new(endless) })
	endlessActions int
)

func (*endless) Turn() engine.Turn { return engine.TurnOf(0) }
func (*endless) Legal(int) []pick  { return picks(2) }
func (*endless) View() any         { return struct{}{} }

func (*endless) Apply(*engine.Step, int, pick) error {
	endlessActions++
	return nil
}
