package contest

import (
	"fmt"
	"iter"
	"math/rand/v2"
	"slices"
)

// Balanced is an endless schedule that is fair wherever it is stopped: the players'
// counts of matches never differ by more than one.
//
// Its matches come in sets. In a set, one group of players meets in each of
// [Balanced.SetSize] seatings, so a set can share one deal or opening. Sets are
// interleaved, since playing one to its end would put its players ahead of the rest.
type Balanced struct {
	// Players must be at least Seats, and Seats at least 1.
	Players, Seats int
	// Gauntlet puts player 0 in every match. The counts of the others stay even.
	// It needs at least two seats.
	Gauntlet bool
	// Stages is empty unless players have joined; see [Balanced.Grow]. The counts are then
	// even only once those have caught up.
	Stages []Stage
}

// Slot is a match of a [Balanced] schedule.
type Slot struct {
	// Players says who takes each seat.
	Players []int
	// Set numbers the match's set, and Seating the match within it, both from 0.
	Set, Seating int
}

// SetSize returns how many matches a set has. With up to three seats, those are all the
// orders of seats. With more, all orders would be too many for one deal (720 for six).
// A set then gives each player each seat, and the seat after each other player, equally
// often, and a group's later sets go through the remaining orders.
func (b Balanced) SetSize() int { return len(williamsDesign(b.Seats)) }

// CycleSize returns a number of matches after which every set is whole and all counts are
// equal. With two seats, every two players who can meet have then had one set. With more
// seats they have had at least one on average.
func (b Balanced) CycleSize() int {
	players, size := b.Players, b.Seats
	if b.Gauntlet {
		players, size = players-1, size-1
	}
	block := len(cutRing(make([]int, players), size))
	blocks := 1
	if size > 1 {
		meetings := block * size * (size - 1)
		blocks = (players*(players-1) + meetings - 1) / meetings
	}
	return blocks * block * b.SetSize()
}

// slotsFromStart yields the matches as they are if all players are there from the start.
func (b Balanced) slotsFromStart() iter.Seq[Slot] {
	return func(yield func(Slot) bool) {
		design := williamsDesign(b.Seats)
		visits := make(map[string]int) // by group, the number of its next arrangement
		firstSet := 0
		for groups := range b.blocks() {
			for _, group := range groups {
				slices.Sort(group)
				key := fmt.Sprint(group)
				visits[key] = arrange(group, visits[key])
			}
			for seating := range design {
				for i, group := range groups {
					// Neighbouring sets start at different rows, or the lowest numbers
					// would have had the first seat more often when a run stops early.
					row := design[(seating+i)%len(design)]
					players := make([]int, b.Seats)
					for seat, position := range row {
						players[seat] = group[position]
					}
					if !yield(Slot{Players: players, Set: firstSet + i, Seating: seating}) {
						return
					}
				}
			}
			firstSet += len(groups)
		}
	}
}

// blocks yields lists of groups. A list seats every player equally often, and any start
// of it does so to within one.
func (b Balanced) blocks() iter.Seq[[][]int] {
	if !b.Gauntlet {
		return evenBlocks(b.Players, b.Seats)
	}
	return func(yield func([][]int) bool) {
		for groups := range evenBlocks(b.Players-1, b.Seats-1) {
			for i, group := range groups {
				groups[i] = []int{0}
				for _, opponent := range group {
					groups[i] = append(groups[i], opponent+1)
				}
			}
			if !yield(groups) {
				return
			}
		}
	}
}

// evenBlocks makes each block by standing the players in a ring, and cutting groups
// off it until a cut falls where the first began.
func evenBlocks(players, size int) iter.Seq[[][]int] {
	return func(yield func([][]int) bool) {
		mixer := ringMixer{size: size, meetings: make(map[[2]int]int), random: rand.New(rand.NewPCG(1, 1))}
		for block := 0; ; block++ {
			var ring []int
			if size == 2 {
				ring = pairingRing(players, block)
			} else {
				ring = mixer.next(players)
			}
			if !yield(cutRing(ring, size)) {
				return
			}
		}
	}
}

func cutRing(ring []int, size int) [][]int {
	var groups [][]int
	for at := 0; at == 0 || at%len(ring) != 0; at += size {
		group := make([]int, size)
		for i := range group {
			group[i] = ring[(at+i)%len(ring)]
		}
		groups = append(groups, group)
	}
	return groups
}

// pairingRing returns rings in which every two players meet once before any meet again.
// The last player stays put, and the others follow a zigzag that turns with each block.
// That is the circle method for an even number, and Walecki's construction for an odd one.
func pairingRing(players, block int) []int {
	turning := players - 1
	ring := []int{turning}
	for i := range turning {
		ring = append(ring, (block+zigzag(i, turning))%turning)
	}
	return ring
}

// zigzag returns term i of 0, 1, -1, 2, -2, ... modulo n.
func zigzag(i, n int) int {
	if i%2 == 1 {
		return (i + 1) / 2
	}
	return (n - i/2) % n
}

// ringMixer makes rings for groups of three or more, for which no construction suits
// every number of players. Of several shuffles, it takes the one whose groups have met least.
type ringMixer struct {
	size     int
	meetings map[[2]int]int
	random   *rand.Rand
}

func (m *ringMixer) next(players int) []int {
	shuffles := 32
	if m.size == 1 || m.size >= players-1 {
		shuffles = 1 // every ring gives the same groups
	}
	var best []int
	var least int
	for range shuffles {
		ring, met := m.random.Perm(players), 0
		for pair := range pairsOnRing(ring, m.size) {
			met += m.meetings[pair]
		}
		if best == nil || met < least {
			best, least = ring, met
		}
	}
	for pair := range pairsOnRing(best, m.size) {
		m.meetings[pair]++
	}
	return best
}

// pairsOnRing yields two players, the lower first, for each time that they share a group.
func pairsOnRing(ring []int, size int) iter.Seq[[2]int] {
	return func(yield func([2]int) bool) {
		for _, group := range cutRing(ring, size) {
			for i, a := range group {
				for _, b := range group[:i] {
					if !yield([2]int{min(a, b), max(a, b)}) {
						return
					}
				}
			}
		}
	}
}

// williamsDesign returns orders of 0 to n-1 in which each number takes each position,
// and directly follows each other number, equally often. An odd n needs each order
// reversed as well.
func williamsDesign(n int) [][]int {
	var rows [][]int
	for shift := range n {
		row := make([]int, n)
		for i := range row {
			row[i] = (shift + zigzag(i, n)) % n
		}
		rows = append(rows, row)
	}
	if n%2 == 1 && n > 1 {
		for _, row := range rows[:n] {
			reversed := slices.Clone(row)
			slices.Reverse(reversed)
			rows = append(rows, reversed)
		}
	}
	return rows
}

// arrange orders a sorted group for one set, and returns the number to give for the group's
// next set. No order of seats is then played again until all have been.
//
// The design moves every player through every seat, so permuting all but the first reaches
// every order. A design with reversed rows gives the same matches for a permutation as for
// its reverse, so one of the two is passed over.
func arrange(group []int, number int) (next int) {
	others, hasReversedRows := group[1:], len(group)%2 == 1 && len(group) > 1
	for ; ; number++ {
		slices.Sort(others)
		permute(others, number)
		if !hasReversedRows || others[0] < others[len(others)-1] {
			return number + 1
		}
	}
}

// permute puts the items in the order with the given number. Any len(items)! numbers
// in a row give every order.
func permute(items []int, number int) {
	for i := range items {
		choices := len(items) - i
		chosen := i + number%choices
		items[i], items[chosen] = items[chosen], items[i]
		number /= choices
	}
}
