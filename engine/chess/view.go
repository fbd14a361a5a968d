package chess

import (
	lib "github.com/corentings/chess/v2"

	"github.com/parlor/parlor/engine/grid"
	"github.com/parlor/parlor/engine/internal/piecemove"
)

type view struct {
	Board     [8][8]*string `json:"board"`
	FEN       string        `json:"fen"`
	ToMove    string        `json:"toMove"`
	Check     bool          `json:"check"`
	LastMove  *played       `json:"lastMove"`
	MoveCount int           `json:"moveCount"`
}

type played struct {
	piecemove.Action
	SAN      string  `json:"san"`
	Piece    *string `json:"piece"`
	Captured *string `json:"captured"`
}

// applied holds the fields that chess adds to an action_applied event.
type applied struct {
	UCI string `json:"uci"`
	SAN string `json:"san"`
	FEN string `json:"fen"`
}

// names maps a piece to its name in the view, and [lib.NoPiece] to nil.
var names = [...]*string{
	lib.WhiteKing: new("wK"), lib.WhiteQueen: new("wQ"), lib.WhiteRook: new("wR"),
	lib.WhiteBishop: new("wB"), lib.WhiteKnight: new("wN"), lib.WhitePawn: new("wP"),
	lib.BlackKing: new("bK"), lib.BlackQueen: new("bQ"), lib.BlackRook: new("bR"),
	lib.BlackBishop: new("bB"), lib.BlackKnight: new("bN"), lib.BlackPawn: new("bP"),
}

func (s *state) View() any {
	p := s.Position
	v := view{FEN: p.fen(), ToMove: colors[p.onTurn()], Check: s.Check, LastMove: s.LastMove, MoveCount: p.moveCount()}
	for y, row := range v.Board {
		for x := range row {
			v.Board[y][x] = names[p.at(grid.Point{X: x, Y: y})]
		}
	}
	return &v
}

// describe builds the view's lastMove. Call it on the position before the move.
func (p position) describe(m piecemove.Move, tagged *lib.Move) *played {
	victim := m.To
	if tagged.HasTag(lib.EnPassant) {
		victim.Y = m.From.Y
	}
	return &played{
		Action:   notation.Encode(m),
		SAN:      lib.AlgebraicNotation{}.Encode(p.inner, tagged),
		Piece:    names[p.at(m.From)],
		Captured: names[p.at(victim)],
	}
}
