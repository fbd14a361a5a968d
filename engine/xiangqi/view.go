package xiangqi

import "github.com/parlor/parlor/engine/internal/piecemove"

type view struct {
	Board     [ranks][files]*string `json:"board"`
	FEN       string                `json:"fen"`
	ToMove    string                `json:"toMove"`
	Check     bool                  `json:"check"`
	LastMove  *played               `json:"lastMove"`
	MoveCount int                   `json:"moveCount"`
}

type played struct {
	piecemove.Action
	Piece    *string `json:"piece"`
	Captured *string `json:"captured"`
}

// applied holds the fields that xiangqi adds to an action_applied event.
type applied struct {
	UCI string `json:"uci"`
	FEN string `json:"fen"`
}

// names maps a piece's FEN letter to its name in the view, and any other byte to
// nil. The elephant is B in a FEN and E in the view.
var names = [256]*string{
	'R': new("rR"), 'N': new("rN"), 'B': new("rE"), 'A': new("rA"), 'K': new("rK"), 'C': new("rC"), 'P': new("rP"),
	'r': new("bR"), 'n': new("bN"), 'b': new("bE"), 'a': new("bA"), 'k': new("bK"), 'c': new("bC"), 'p': new("bP"),
}

func (s *state) View() any {
	v := view{FEN: s.fen(), ToMove: colors[s.onTurn()], Check: s.current().Check, LastMove: s.LastMove, MoveCount: s.MoveCount}
	for p := range points {
		v.Board[p.Y][p.X] = names[s.Board.at(p)]
	}
	return &v
}
