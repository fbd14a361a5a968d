package contest

import (
	"math/rand/v2"
	"slices"
)

// Round is a set of matches that can be played at once.
type Round struct {
	// Tables says, for each match, who takes each seat.
	Tables [][]int
	// Byes are the players who sit the round out.
	Byes []int
}

// RoundRobin returns rounds in which everybody meets everybody at least once a cycle,
// and plays equally often. It needs at least two seats, and as many players as seats.
//
// Unlike [Balanced], it ends, and it seats a group once rather than once for each order:
// a league's deals are not mirrored, so those matches are better spent on other opponents.
func RoundRobin(players, seats, cycles int) []Round {
	if seats == 2 {
		return circleMethod(players, cycles)
	}
	design := cyclicDesign{seats: seats, meetings: make([]int, players), random: rand.New(rand.NewPCG(1, 1))}
	var rounds []Round
	for cycle := range cycles {
		var tables [][]int
		for _, pattern := range design.nextCycle() {
			// Who follows whom matters in a card game, so each cycle has another order.
			slices.Sort(pattern)
			permute(pattern[1:], cycle)
			for shift := range players {
				table := make([]int, seats)
				for seat, position := range pattern {
					table[seat] = (position + shift) % players
				}
				tables = append(tables, table)
			}
		}
		rounds = append(rounds, packRounds(tables, players)...)
	}
	return rounds
}

// circleMethod stands the players in a ring of odd length. In each round one of them
// meets the player at the centre, or has a bye if there is none, and the others pair
// off across the ring from there.
//
// Every player of the ring stands once at each distance on either hand, so giving
// the first seat to alternate hands both balances the sides and alternates them.
// Each further cycle swaps the seats of the one before.
//
// Stored leagues do not record this schedule, so it must never change.
func circleMethod(players, cycles int) []Round {
	inCentre := 1 - players%2
	ring := players - inCentre
	rounds := make([]Round, ring*cycles)
	for i := range rounds {
		round, cycle, turn := &rounds[i], i/ring, i%ring
		at := func(distance int) int { return inCentre + (turn+distance+ring)%ring }
		meet := func(a, b, swaps int) {
			if (swaps+cycle)%2 == 1 {
				a, b = b, a
			}
			round.Tables = append(round.Tables, []int{a, b})
		}
		if inCentre == 1 {
			meet(0, at(0), turn)
		} else {
			round.Byes = []int{at(0)}
		}
		for distance := 1; distance <= ring/2; distance++ {
			meet(at(-distance), at(distance), distance)
		}
	}
	return rounds
}

// cyclicDesign seats three or more. The players stand in a ring, and a pattern picks a
// position on it for each seat. Turning the pattern once round the ring gives everybody
// each seat exactly once. How often two players meet then depends only on their distance,
// so the task is to find patterns whose distances are evenly spread.
type cyclicDesign struct {
	seats int
	// meetings counts, for each distance, how often two players so far apart meet.
	meetings []int
	// perCycle is how many patterns a cycle has, once the first has been made.
	perCycle int
	random   *rand.Rand
}

// nextCycle returns the patterns of one more cycle: as few as have everybody meet.
func (d *cyclicDesign) nextCycle() [][]int {
	var patterns [][]int
	others, distances := len(d.meetings)-1, d.seats*(d.seats-1)
	for count := max(d.perCycle, (others+distances-1)/distances); ; count++ {
		for len(patterns) < count {
			pattern := d.random.Perm(len(d.meetings))[:d.seats]
			for i, position := range pattern {
				d.count(position, pattern[:i], +1)
			}
			patterns = append(patterns, pattern)
		}
		d.evenOut(patterns)
		if !slices.Contains(d.meetings[1:], 0) {
			d.perCycle = count
			return patterns
		}
	}
}

// evenOut moves one position at a time to where the meetings are most even. Choosing at
// random among equally good positions gets it out of most dead ends.
func (d *cyclicDesign) evenOut(patterns [][]int) {
	const maxPasses = 60
	for range maxPasses {
		if slices.Max(d.meetings[1:])-slices.Min(d.meetings[1:]) <= 1 {
			return
		}
		for _, pattern := range patterns {
			for range pattern {
				// The first position moves, and goes last, so that each has its turn.
				rest := slices.Clone(pattern[1:])
				d.count(pattern[0], rest, -1)
				position := d.bestPosition(rest)
				d.count(position, rest, +1)
				copy(pattern, append(rest, position))
			}
		}
	}
}

func (d *cyclicDesign) bestPosition(others []int) int {
	best, least := -1, 0
	for _, position := range d.random.Perm(len(d.meetings)) {
		if slices.Contains(others, position) {
			continue
		}
		cost := d.count(position, others, +1)
		d.count(position, others, -1)
		if best < 0 || cost < least {
			best, least = position, cost
		}
	}
	return best
}

// count changes the meetings of a position with others, and returns how much that adds to
// the sum of the meetings' cubes. With the total fixed, that sum is least when they are
// even, and unlike squares it minds one pair that meets far too often.
func (d *cyclicDesign) count(position int, others []int, change int) (cost int) {
	ring := len(d.meetings)
	for _, other := range others {
		for _, distance := range [...]int{(position - other + ring) % ring, (other - position + ring) % ring} {
			before, after := d.meetings[distance], d.meetings[distance]+change
			d.meetings[distance] = after
			cost += after*after*after - before*before*before
		}
	}
	return cost
}

// packRounds puts each table in the first round in which its players are free.
func packRounds(tables [][]int, players int) []Round {
	var (
		rounds []Round
		seated [][]bool
	)
	for _, table := range tables {
		i := slices.IndexFunc(seated, func(busy []bool) bool {
			return !slices.ContainsFunc(table, func(player int) bool { return busy[player] })
		})
		if i < 0 {
			i, rounds, seated = len(rounds), append(rounds, Round{}), append(seated, make([]bool, players))
		}
		rounds[i].Tables = append(rounds[i].Tables, table)
		for _, player := range table {
			seated[i][player] = true
		}
	}
	for i := range rounds {
		for player, busy := range seated[i] {
			if !busy {
				rounds[i].Byes = append(rounds[i].Byes, player)
			}
		}
	}
	return rounds
}
