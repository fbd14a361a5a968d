package game

import (
	"math"
	"math/rand/v2"

	"github.com/parlor/parlor/engine/grid"
)

const plies = 4

// lookAhead searches a few plies ahead and plays the best move. It breaks ties at
// random.
func lookAhead(s state, seat int, legal []action, random *rand.Rand) (best action) {
	bestValue := math.MinInt
	for _, i := range random.Perm(len(legal)) {
		if value := s.value(legal[i].Column, seat, plies); value > bestValue {
			best, bestValue = legal[i], value
		}
	}
	return best
}

// value scores a move for its seat: positive for a forced win and negative for a
// forced loss, larger the sooner it comes, and 0 if neither happens within depth
// plies.
func (s *state) value(column, seat, depth int) int {
	landed := s.drop(column, seat)
	defer func() { s.Board[landed.Y][landed.X] = grid.Empty }()
	if s.lineThrough(landed) != nil {
		return depth
	}
	bestReply := math.MinInt
	for reply := 0; reply < columns && depth > 1; reply++ {
		if !s.full(reply) {
			bestReply = max(bestReply, s.value(reply, 1-seat, depth-1))
		}
	}
	if bestReply == math.MinInt {
		return 0
	}
	return -bestReply
}
