package contest

import (
	"cmp"
	"slices"
)

// groupTables seats three or more. No quick method finds the best tables, so it fills
// them in the order of score, and then swaps players for as long as that lowers the cost.
func (s Swiss) groupTables(careers []career) Round {
	// Those who have sat out least do so now, from the lowest score up.
	slices.SortStableFunc(s.Field, func(a, b int) int {
		return cmp.Or(cmp.Compare(careers[a].byes, careers[b].byes), cmp.Compare(s.Scores[a], s.Scores[b]))
	})
	resting := len(s.Field) % s.Seats
	byes, players := s.Field[:resting], s.Field[resting:]
	slices.SortStableFunc(players, func(a, b int) int { return cmp.Compare(s.Scores[b], s.Scores[a]) })

	g := grouping{tables: slices.Collect(slices.Chunk(players, s.Seats)), scores: s.Scores, careers: careers}
	g.descend()
	// A repeat that no single swap removes may go once its players have been moved about.
	const maxShakes = 8
	for range maxShakes {
		moved := g.swapWhere(g.movesARepeat)
		if !moved {
			break
		}
		g.descend()
	}
	return Round{Tables: g.tables, Byes: byes}
}

// grouping is the tables of a round, while they are being improved.
type grouping struct {
	tables  [][]int
	scores  []int
	careers []career
}

// chair is a place at a table. Which seat it becomes is decided later.
type chair struct {
	table []int
	index int
}

func (c chair) player() int { return c.table[c.index] }

func (g grouping) descend() {
	const maxPasses = 30
	for range maxPasses {
		improved := g.swapWhere(g.lowersCost)
		if !improved {
			return
		}
	}
}

// swapWhere makes the wanted swaps between tables, and reports whether there was any.
func (g grouping) swapWhere(wanted func(a, b chair) bool) (swapped bool) {
	// A swap with a distant table would only trade one cost for a greater one.
	const reach = 12
	for i, table := range g.tables {
		for _, other := range g.tables[i+1 : min(i+1+reach, len(g.tables))] {
			for a := range table {
				for b := range other {
					if wanted(chair{table, a}, chair{other, b}) {
						table[a], other[b], swapped = other[b], table[a], true
					}
				}
			}
		}
	}
	return swapped
}

func (g grouping) lowersCost(a, b chair) bool {
	before, after := costsOfSwap(a, b, g.repeats)
	if before == after {
		before, after = costsOfSwap(a, b, g.mismatch)
	}
	return after < before
}

func (g grouping) movesARepeat(a, b chair) bool {
	before, after := costsOfSwap(a, b, g.repeats)
	return before > 0 && after <= before
}

// costsOfSwap sums a cost between each of two players and the others at their table.
func costsOfSwap(a, b chair, cost func(player, other int) int) (before, after int) {
	for i := range a.table {
		if i != a.index {
			before += cost(a.player(), a.table[i])
			after += cost(b.player(), a.table[i])
		}
		if i != b.index {
			before += cost(b.player(), b.table[i])
			after += cost(a.player(), b.table[i])
		}
	}
	return before, after
}

// repeats is the cost that comes first. Squaring it spreads the meetings that must be repeated.
func (g grouping) repeats(player, other int) int {
	meetings := int(g.careers[player].met[other])
	return meetings * meetings
}

// mismatch grows as two players differ in score, and as they are due the same seats.
func (g grouping) mismatch(player, other int) int {
	seats, likeness := g.careers[player].seats, 0
	for seat, count := range seats {
		likeness += count * g.careers[other].seats[seat]
	}
	// Scores grow with the number of seats, so the weight of the seats does too.
	gap := g.scores[player] - g.scores[other]
	return gap*gap + 2*len(seats)*len(seats)*likeness
}
