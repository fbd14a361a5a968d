package reversi

import "math/rand/v2"

const (
	searchDepth  = 6 // plies, the move being chosen included
	endgameDepth = 9 // with no more empty squares than this, the search runs to the end

	mobilityWeight = 8
	finalWeight    = 10_000 // so that winning by one disc outweighs any unfinished position
	infinity       = 100 * finalWeight
)

// weights is the value of holding each square: high for corners and edges, and
// negative for the squares that open a corner to the opponent.
var weights = [64]int{
	100, -20, 10, 5, 5, 10, -20, 100,
	-20, -50, -2, -2, -2, -2, -50, -20,
	10, -2, 1, 1, 1, 1, -2, 10,
	5, -2, 1, 0, 0, 1, -2, 5,
	5, -2, 1, 0, 0, 1, -2, 5,
	10, -2, 1, 1, 1, 1, -2, 10,
	-20, -50, -2, -2, -2, -2, -50, -20,
	100, -20, 10, 5, 5, 10, -20, 100,
}

// choose plays the move with the best search value. It breaks ties at random, so
// that games vary.
func choose(v view, seat int, _ []action, random *rand.Rand) action {
	p := v.position(seat)
	depth := searchDepth
	if p.empty().count() <= endgameDepth {
		depth = endgameDepth
	}
	choice, best, ties := action{pass}, -infinity, 0
	for square := range p.moves().each() {
		// The window reaches one below the best, to tell a tie from a worse move.
		value := -search(p.play(square), depth-1, -infinity, 1-best)
		if value > best {
			best, ties = value, 0
		}
		if value == best {
			ties++
			if random.IntN(ties) == 0 {
				choice = action{square.name()}
			}
		}
	}
	return choice
}

// search is negamax with alpha-beta pruning. A pass uses up no depth.
func search(p position, depth, alpha, beta int) int {
	moves := p.moves()
	switch {
	case moves == 0 && p.over():
		return finalWeight * (p.Mine.count() - p.Theirs.count())
	case moves == 0:
		return -search(p.pass(), depth, -beta, -alpha)
	case depth == 0:
		return weigh(p.Mine) - weigh(p.Theirs) + mobilityWeight*(moves.count()-p.pass().moves().count())
	}
	for square := range moves.each() {
		alpha = max(alpha, -search(p.play(square), depth-1, -beta, -alpha))
		if alpha >= beta {
			break
		}
	}
	return alpha
}

func weigh(discs squares) (sum int) {
	for square := range discs.each() {
		sum += weights[square.index()]
	}
	return sum
}
