package gomoku

import (
	"math/rand/v2"

	"github.com/parlor/parlor/engine/grid"
)

// attack and defence give the value of a row of five points that holds only our
// stones, or only the opponent's, indexed by the number of stones. A point lies in
// at most 20 rows, so a winning move outweighs any number of blocks, and blocking a
// four outweighs everything else.
var (
	attack  = [winLength]int{1, 8, 80, 2000, 10_000_000}
	defence = [winLength]int{1, 4, 50, 900, 100_000}
)

// playThreats plays the point with the highest score, which is the one that does
// most to extend its own rows and block the opponent's. It breaks ties at random.
func playThreats(s state, seat int, legal []action, random *rand.Rand) action {
	var best []action
	bestScore := 0
	for _, a := range legal {
		switch score := s.Board.score(a.Position, seat); {
		case score > bestScore:
			best, bestScore = []action{a}, score
		case score == bestScore:
			best = append(best, a)
		}
	}
	return best[random.IntN(len(best))]
}

// score sums the values of all rows of five that pass through the empty point p.
func (b *board) score(p grid.Point, seat int) (score int) {
	for _, d := range directions {
		along := func(steps int) grid.Point { return p.Add(grid.Point{X: steps * d.X, Y: steps * d.Y}) }
		for first := 1 - winLength; first <= 0; first++ {
			if !along(first).In(size, size) || !along(first+winLength-1).In(size, size) {
				continue
			}
			own, other := 0, 0
			for i := range winLength {
				if q := along(first + i); b.holds(q, stones[seat]) {
					own++
				} else if b[q.Y][q.X] != nil {
					other++
				}
			}
			if other == 0 {
				score += attack[own]
			}
			if own == 0 {
				score += defence[other]
			}
		}
	}
	return score
}
