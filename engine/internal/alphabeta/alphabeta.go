// Package alphabeta is the search that the strategies of chess and xiangqi share.
package alphabeta

import (
	"math/rand/v2"
	"slices"
)

// Board is a position with a side on turn, whose moves have type M. Values are in
// hundredths of a pawn, from that side's point of view.
type Board[B, M any] interface {
	// Moves lists the legal moves.
	Moves() []M
	// Gain is how much a move improves the position, if nothing is taken back.
	Gain(move M) int
	// Play returns the position after a move, and leaves this one as it is.
	Play(move M) B
	InCheck() bool
	StalemateLoses() bool
}

const (
	// budget is how many positions may have their moves listed, which is where the time
	// goes. It reaches two plies on a full board, and up to five in an ending.
	budget   = 200
	maxDepth = 6
	// exchangePlies is how far captures and checks are followed beyond the depth.
	exchangePlies = 4
	// captureGain is the least gain that marks a move as a capture or a promotion.
	captureGain = 70
	// noise is the range of a random bonus for each first move. It varies the games, and
	// leads out of repetitions, which a view does not show.
	noise = 8

	mate     = 100_000
	infinity = 2 * mate
)

type candidate[M any] struct {
	move        M
	gain, bonus int
}

type search[B Board[B, M], M any] struct{ positionsLeft int }

// Choose returns the best move that it finds for the side on turn, which must have a move
// and is ahead by lead. It searches ever deeper until its budget is spent.
func Choose[B Board[B, M], M any](board B, lead int, random *rand.Rand) M {
	s := search[B, M]{positionsLeft: infinity} // the first depth is always finished
	candidates := s.candidates(board)
	for i := range candidates {
		candidates[i].bonus = random.IntN(noise)
	}
	for depth := 1; depth <= maxDepth && len(candidates) > 1; depth++ {
		best := -infinity
		for i, c := range candidates {
			value := c.bonus - s.value(board.Play(c.move), -lead-c.gain, depth-1, -infinity, c.bonus-best)
			if s.positionsLeft < 0 {
				return candidates[0].move
			}
			if value > best {
				// The best move goes first, so that an unfinished depth can only improve on it.
				best = value
				copy(candidates[1:], candidates[:i])
				candidates[0] = c
			}
		}
		if best > mate/2 {
			break
		}
		s.positionsLeft = min(s.positionsLeft, budget)
	}
	return candidates[0].move
}

// value is negamax with alpha-beta pruning. From depth 0 on, a side that is not in check
// either captures or keeps its lead.
func (s *search[B, M]) value(board B, lead, depth, alpha, beta int) int {
	if depth <= -exchangePlies || s.positionsLeft < 0 {
		return lead
	}
	inCheck := board.InCheck()
	capturesOnly := depth <= 0 && !inCheck
	if capturesOnly && lead >= beta {
		return lead
	}
	candidates := s.candidates(board)
	switch {
	case len(candidates) == 0 && (inCheck || board.StalemateLoses()):
		return -mate - depth*noise // a nearer mate outweighs any bonus
	case len(candidates) == 0:
		return 0
	case capturesOnly:
		alpha = max(alpha, lead)
	}
	for _, c := range candidates {
		if alpha >= beta || capturesOnly && (c.gain < captureGain || lead+c.gain <= alpha) {
			break
		}
		alpha = max(alpha, -s.value(board.Play(c.move), -lead-c.gain, depth-1, -beta, -alpha))
	}
	return alpha
}

// candidates lists the moves, with the greatest gain first.
func (s *search[B, M]) candidates(board B) []candidate[M] {
	s.positionsLeft--
	moves := board.Moves()
	candidates := make([]candidate[M], len(moves))
	for i, move := range moves {
		candidates[i] = candidate[M]{move: move, gain: board.Gain(move)}
	}
	slices.SortFunc(candidates, func(a, b candidate[M]) int { return b.gain - a.gain })
	return candidates
}
