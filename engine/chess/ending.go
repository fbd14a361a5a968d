package chess

import (
	lib "github.com/corentings/chess/v2"

	"github.com/parlor/parlor/engine"
)

// ending reports whether the move that the seat has just made ends the game, and
// with what result.
func (s *state) ending(seat int) (_ engine.Result, over bool) {
	stuck := len(s.Position.inner.ValidMoves()) == 0
	switch {
	case stuck && s.Check:
		return engine.Win(seat, "checkmate"), true
	case stuck:
		return engine.Draw("stalemate"), true
	case s.Position.insufficientMaterial():
		return engine.Draw("insufficient_material"), true
	case s.occurrences() >= 3:
		return engine.Draw("threefold_repetition"), true
	case s.Position.quietPlies() >= 100:
		return engine.Draw("fifty_move_rule"), true
	}
	return engine.Result{}, false
}

// Forfeit draws a match in which a seat runs out of time against a bare king.
func (s *state) Forfeit(result engine.Result) engine.Result {
	if result.Reason == engine.ReasonTimeout && s.Position.bareKing(result.Winners[0]) {
		return engine.Draw(engine.ReasonTimeout)
	}
	return result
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

// insufficientMaterial reports that beside the kings there is only one knight, or
// only bishops on squares of one shade, or nothing.
func (p position) insufficientMaterial() bool {
	var knights int
	var bishops [2]int // by the colour of their squares
	for square := lib.A1; square <= lib.H8; square++ {
		switch p.inner.Board().Piece(square).Type() {
		case lib.Queen, lib.Rook, lib.Pawn:
			return false
		case lib.Knight:
			knights++
		case lib.Bishop:
			bishops[(int(square.File())+int(square.Rank()))%2]++
		}
	}
	if knights > 0 {
		return knights+bishops[0]+bishops[1] == 1
	}
	return bishops[0] == 0 || bishops[1] == 0
}

func (p position) bareKing(seat int) bool {
	for _, piece := range p.inner.Board().SquareMap() {
		if seatOf(piece.Color()) == seat && piece.Type() != lib.King {
			return false
		}
	}
	return true
}
