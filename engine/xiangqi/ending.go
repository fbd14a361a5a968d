package xiangqi

import (
	"slices"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/grid"
)

const maxQuietPlies = 120

// ending reports whether the move that the seat has just made ends the game, and
// with what result.
func (s *state) ending(seat int) (_ engine.Result, over bool) {
	if !s.Board.canMove(1 - seat) {
		if s.current().Check {
			return engine.Win(seat, "checkmate"), true
		}
		return engine.Win(seat, "stalemate"), true
	}
	if first, ok := s.firstOfThree(); ok {
		return s.judgeRepetition(seat, first), true
	}
	if s.quietPlies() >= maxQuietPlies {
		return engine.Draw("sixty_move_rule"), true
	}
	return engine.Result{}, false
}

// firstOfThree reports whether the current position has now occurred three times, and
// returns the index in History of the first of those.
func (s *state) firstOfThree() (index int, ok bool) {
	occurrences := 0
	// Only every other position has the same side to move.
	for i := len(s.History) - 1; i >= 0; i -= 2 {
		if s.History[i].Board == s.current().Board {
			occurrences++
			if occurrences == 3 {
				return i, true
			}
		}
	}
	return 0, false
}

// judgeRepetition returns the result of a repetition that began at that index of
// History, and that the seat has just completed. The seat's moves led to every other
// position from that index on, and its opponent's to those between.
func (s *state) judgeRepetition(seat, first int) engine.Result {
	reason := "perpetual_check"
	mine, theirs := s.alwaysChecks(first), s.alwaysChecks(first+1)
	if !mine && !theirs && s.ForbidsChasing {
		reason = "perpetual_chase"
		mine, theirs = s.alwaysChases(first), s.alwaysChases(first+1)
	}
	switch {
	case mine == theirs:
		return engine.Draw("threefold_repetition")
	case mine:
		return engine.Win(1-seat, reason)
	default:
		return engine.Win(seat, reason)
	}
}

// alwaysChecks reports whether the move that led to that index of History gave check,
// and each later move by the same side too.
func (s *state) alwaysChecks(first int) bool {
	for i := first; i < len(s.History); i += 2 {
		if !s.History[i].Check {
			return false
		}
	}
	return true
}

// alwaysChases reports whether one and the same piece was chased by the move that led to
// that index of History, and by each later move of the same side.
func (s *state) alwaysChases(first int) bool {
	if first == 0 && s.BeforeCapture == "" {
		first += 2 // no move led to the position that the game began with
	}
	hunted := chasedBy(s.boardAt(first-1), s.boardAt(first))
	for i := first + 2; i < len(s.History) && len(hunted) > 0; i += 2 {
		reply := moveBetween(s.boardAt(i-2), s.boardAt(i-1))
		if fled := slices.Index(hunted, reply.From); fled >= 0 {
			hunted[fled] = reply.To
		}
		chased := chasedBy(s.boardAt(i-1), s.boardAt(i))
		hunted = slices.DeleteFunc(hunted, func(p grid.Point) bool { return !slices.Contains(chased, p) })
	}
	return len(hunted) > 0
}

// boardAt returns the board at an index of History, or at -1 the one before the last capture.
func (s *state) boardAt(index int) *board {
	if index < 0 {
		return new(mustParse(s.BeforeCapture))
	}
	return new(mustParse(s.History[index].Board))
}
