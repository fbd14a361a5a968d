package chess

import lib "github.com/corentings/chess/v2"

// army counts one side's pieces other than its king.
type army struct {
	queens, rooks, knights, pawns int
	lightBishops, darkBishops     int
}

func (a army) bishops() int { return a.lightBishops + a.darkBishops }

// armies holds the army of each seat.
type armies [2]army

func (p position) material() (m armies) {
	for square := lib.A1; square <= lib.H8; square++ {
		piece := p.pieces[square]
		if piece == lib.NoPiece {
			continue
		}
		a := &m[seatOf(piece.Color())]
		switch piece.Type() {
		case lib.Queen:
			a.queens++
		case lib.Rook:
			a.rooks++
		case lib.Knight:
			a.knights++
		case lib.Pawn:
			a.pawns++
		case lib.Bishop:
			if (int(square.File())+int(square.Rank()))%2 == 0 {
				a.darkBishops++
			} else {
				a.lightBishops++
			}
		}
	}
	return m
}

// canMate reports whether the seat has the material to mate, given the opponent's help.
// It does not ask where the pieces stand, so it is true behind a wall of locked pawns too.
func (m armies) canMate(seat int) bool {
	own, other := m[seat], m[1-seat]
	switch {
	case own == army{}:
		return false
	case own == army{knights: 1}:
		// The king must be hemmed in by a piece of its own, and a queen there could take the knight.
		return other != army{queens: other.queens}
	case own == army{lightBishops: own.bishops()}:
		// The king must be hemmed in on the other colour, and a rook or a queen there could
		// block the check or take the bishop.
		return other.darkBishops+other.knights+other.pawns > 0
	case own == army{darkBishops: own.bishops()}:
		return other.lightBishops+other.knights+other.pawns > 0
	}
	return true
}

// isInsufficient reports that neither seat has the material to mate.
func (m armies) isInsufficient() bool { return !m.canMate(0) && !m.canMate(1) }
