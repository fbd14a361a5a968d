package xiangqi

import "github.com/parlor/parlor/engine"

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
	if cycle := s.cycle(); cycle != nil {
		// A cycle begins with a move by the other seat and ends with this seat's.
		switch theirs, mine := alwaysChecks(cycle), alwaysChecks(cycle[1:]); {
		case mine == theirs:
			return engine.Draw("threefold_repetition"), true
		case mine:
			return engine.Win(1-seat, "perpetual_check"), true
		default:
			return engine.Win(seat, "perpetual_check"), true
		}
	}
	if s.quietPlies() >= maxQuietPlies {
		return engine.Draw("sixty_move_rule"), true
	}
	return engine.Result{}, false
}

// cycle returns nil unless the current position has now occurred three times. Then
// it returns the positions since the first of those.
func (s *state) cycle() []visit {
	occurrences := 0
	// Only every other position has the same side to move.
	for i := len(s.History) - 1; i >= 0; i -= 2 {
		if s.History[i].Board == s.current().Board {
			occurrences++
			if occurrences == 3 {
				return s.History[i+1:]
			}
		}
	}
	return nil
}

// alwaysChecks reports whether the side that made the first of the moves gave
// check with each of its own.
func alwaysChecks(moves []visit) bool {
	for i := 0; i < len(moves); i += 2 {
		if !moves[i].Check {
			return false
		}
	}
	return true
}
