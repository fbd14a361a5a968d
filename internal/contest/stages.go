package contest

import (
	"iter"
	"math"
	"slices"
)

// Stage is the part of a [Balanced] schedule that came before more players joined.
type Stage struct {
	// Players is how many there were. They keep their numbers, and those who join follow them.
	Players int `json:"players"`
	// Cycles is how many sets every two of them have had by the end of the stage.
	Cycles int `json:"cycles"`
}

// CanGrow reports whether players may join the schedule once it has begun.
func (b Balanced) CanGrow() bool { return b.Seats == 2 && !b.Gauntlet }

// Grow returns the schedule for more players, who join when it has begun so many matches.
// The cycle at hand is played to its end. The newcomers then catch up with everyone, and
// from there on all play alike.
func (b Balanced) Grow(players, begun int) Balanced {
	cycle := b.CycleSize()
	ended := Stage{Players: b.Players, Cycles: (max(begun, b.CatchUpSize()) + cycle - 1) / cycle}
	b.Players, b.Stages = players, append(slices.Clip(b.Stages), ended)
	return b
}

// CatchUpSize returns the number of matches after which those who joined last have played
// as many as the others. It is 0 if nobody has joined.
func (b Balanced) CatchUpSize() int {
	if len(b.Stages) == 0 {
		return 0
	}
	return b.Stages[len(b.Stages)-1].Cycles * b.CycleSize()
}

// Slots yields the matches in order, without end.
func (b Balanced) Slots() iter.Seq[Slot] {
	return func(yield func(Slot) bool) {
		var previous Stage
		firstSet := 0
		for _, stage := range append(slices.Clip(b.Stages), Stage{Players: b.Players, Cycles: math.MaxInt}) {
			field := Balanced{Players: stage.Players, Seats: b.Seats, Gauntlet: b.Gauntlet}
			cycleSize, passed := field.CycleSize(), 0
			for slot := range field.slotsFromStart() {
				cycle := passed / cycleSize
				if cycle == stage.Cycles {
					break
				}
				passed++
				if cycle < previous.Cycles && slices.Max(slot.Players) < previous.Players {
					continue // an earlier stage had this meeting
				}
				slot.Set += firstSet
				if !yield(slot) {
					return
				}
			}
			previous, firstSet = stage, firstSet+passed/field.SetSize()
		}
	}
}
