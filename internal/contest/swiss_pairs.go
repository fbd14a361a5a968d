package contest

import (
	"math/rand/v2"
	"slices"

	"github.com/parlor/parlor/internal/lib/matching"
)

// The costs of a pair. Each outweighs the ones below it, summed over 2,000 players.
const (
	// seatClashCost is for two players who have both had the same seat twice more than
	// the other, since one of them would get it a third time.
	seatClashCost = 1 << 40
	// scoreGapCost is for each unit of the square of the difference in score. A bye
	// costs as much as meeting the lowest score.
	scoreGapCost = 10_000
	// sameSeatDueCost is for any other two players who are both due the same seat.
	sameSeatDueCost = 1
)

// pairTwos pairs for two seats, by a matching of the least cost. Its vertices are places
// in the field, and one more for the bye if that makes their number even.
func (s Swiss) pairTwos(careers []career) (round Round) {
	bye := len(s.Field)
	unmet := s.unmetGraph(careers)
	scores, leads := make([]int64, bye+1), make([]int, bye+1)
	for i, player := range s.Field {
		scores[i], leads[i] = int64(s.Scores[player]), careers[player].seats[0]-careers[player].seats[1]
	}
	scores[bye] = slices.Min(scores[:bye])
	weight := func(a, b int) int64 {
		gap := scores[a] - scores[b]
		cost := gap * gap * scoreGapCost
		switch {
		case min(leads[a], leads[b]) >= 2 || max(leads[a], leads[b]) <= -2:
			cost += seatClashCost
		case leads[a]*leads[b] > 0:
			cost += sameSeatDueCost
		}
		return -cost
	}
	for a, b := range unmet.bestRound(weight, s.RoundsAfter) {
		switch {
		case b == bye:
			round.Byes = []int{s.Field[a]}
		case a < b:
			round.Tables = append(round.Tables, []int{s.Field[a], s.Field[b]})
		}
	}
	return round
}

// graph says which two vertices may be paired.
type graph [][]bool

func (s Swiss) unmetGraph(careers []career) graph {
	bye := len(s.Field)
	g := make(graph, bye+bye%2)
	for i := range g {
		g[i] = make([]bool, len(g))
	}
	for i, player := range s.Field {
		for j, other := range s.Field {
			g[i][j] = i != j && careers[player].met[other] == 0
		}
		if bye < len(g) && careers[player].byes == 0 {
			g[i][bye], g[bye][i] = true, true
		}
	}
	return g
}

// bestRound returns the heaviest matching, or nil if there is none. When there are about
// as many rounds as players, that matching can leave a later round with no pairing at all:
// after three rounds, six players may be left as two triangles. Then it returns one that
// is known to leave a way on.
func (g graph) bestRound(weight func(a, b int) int64, roundsAfter int) []int {
	best := g.match(weight)
	roundsAfter = min(roundsAfter, g.leastDegree()-1)
	if best == nil || g.surelyLasts(1+roundsAfter) {
		return best
	}
	rest := g.without(best)
	for attempt := range attempts {
		if rest.lasts(roundsAfter, attempt) {
			return best
		}
	}
	for attempt := range attempts {
		if g.lasts(1+roundsAfter, attempt) {
			return g.match(g.attemptWeight(attempt))
		}
	}
	return best
}

// attempts is how many ways of pairing all the remaining rounds are tried.
const attempts = 8

// lasts reports whether one attempt pairs so many rounds. An attempt's weights are the
// same in every round, so if it succeeds, it succeeds again after its own first round.
func (g graph) lasts(rounds, attempt int) bool {
	weight := g.attemptWeight(attempt)
	for ; !g.surelyLasts(rounds); rounds-- {
		mates := g.match(weight)
		if mates == nil {
			return false
		}
		g = g.without(mates)
	}
	return true
}

// attemptWeight is random, except that attempt 0 takes the rounds of the circle method in
// order. So there is always an attempt that succeeds before the first round.
func (g graph) attemptWeight(attempt int) func(a, b int) int64 {
	ring := len(g) - 1
	return func(a, b int) int64 {
		switch {
		case attempt > 0:
			return int64(rand.NewPCG(uint64(attempt), uint64(a*len(g)+b)).Uint64() % 4)
		case b == ring:
			return -int64(2 * a % ring)
		default:
			return -int64((a + b) % ring)
		}
	}
}

// surelyLasts reports whether so many rounds can be paired however each is chosen. By
// Dirac's theorem, a graph has a perfect matching while every vertex reaches half of them.
func (g graph) surelyLasts(rounds int) bool {
	return rounds <= 0 || g.leastDegree()-(rounds-1) >= len(g)/2
}

func (g graph) leastDegree() int {
	least := len(g)
	for _, row := range g {
		degree := 0
		for _, joined := range row {
			if joined {
				degree++
			}
		}
		least = min(least, degree)
	}
	return least
}

func (g graph) match(weight func(a, b int) int64) []int {
	mates, _ := matching.Perfect(len(g), func(a, b int) (int64, bool) { return weight(a, b), g[b][a] })
	return mates
}

func (g graph) without(mates []int) graph {
	rest := make(graph, len(g))
	for v, mate := range mates {
		rest[v] = slices.Clone(g[v])
		rest[v][mate] = false
	}
	return rest
}
