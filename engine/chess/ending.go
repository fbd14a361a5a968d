package chess

import "github.com/parlor/parlor/engine"

// ending reports whether the move that the seat has just made ends the game, and
// with what result.
func (s *state) ending(seat int) (_ engine.Result, over bool) {
	stuck := len(s.Position.moves()) == 0
	switch {
	case stuck && s.Check:
		return engine.Win(seat, "checkmate"), true
	case stuck:
		return engine.Draw("stalemate"), true
	case s.Position.material().isInsufficient():
		return engine.Draw("insufficient_material"), true
	case s.occurrences() >= 3:
		return engine.Draw("threefold_repetition"), true
	case s.Position.quietPlies() >= 100:
		return engine.Draw("fifty_move_rule"), true
	}
	return engine.Result{}, false
}

// Forfeit draws a match in which a seat runs out of time against an opponent who could
// never mate, as article 6.9 of the FIDE laws has it.
func (s *state) Forfeit(result engine.Result) engine.Result {
	if result.Reason == engine.ReasonTimeout && !s.canWinOnTime(result.Winners[0]) {
		return engine.Draw(engine.ReasonTimeout)
	}
	return result
}

func (s *state) canWinOnTime(seat int) bool {
	material := s.Position.material()
	if s.WeighsMaterial {
		return material.canMate(seat)
	}
	return material[seat] != army{}
}

// occurrences counts how often the current position has occurred.
func (s *state) occurrences() (count int) {
	for _, identity := range s.History {
		if identity == s.History[len(s.History)-1] {
			count++
		}
	}
	return count
}
