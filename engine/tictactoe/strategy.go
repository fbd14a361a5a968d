package tictactoe

import (
	"math/rand/v2"

	"github.com/parlor/parlor/engine/grid"
)

// playPerfectly picks any of the moves with the best outcome.
func playPerfectly(s state, seat int, legal []action, random *rand.Rand) action {
	var best []action
	bestValue := -10
	for _, a := range legal {
		switch value := s.value(seat, a.Position, bestValue-1, 10); {
		case value > bestValue:
			best, bestValue = []action{a}, value
		case value == bestValue:
			best = append(best, a)
		}
	}
	return best[random.IntN(len(best))]
}

// value is what a move is worth to its seat: 0 for a draw, and more for a win the
// sooner it comes. It is exact only between alpha and beta.
func (s *state) value(seat, position, alpha, beta int) int {
	next := *s
	*next.cell(position) = marks[seat]
	next.MoveCount++
	if next.lineOf(marks[seat]) != nil {
		return 10 - next.MoveCount
	}
	if next.MoveCount == 9 {
		return 0
	}
	for reply := 0; reply < 9 && alpha < beta; reply++ {
		if *next.cell(reply) == grid.Empty {
			beta = min(beta, -next.value(1-seat, reply, -beta, -alpha))
		}
	}
	return beta
}
