package xiangqi

import (
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/parlor/parlor/engine/grid"
	"github.com/parlor/parlor/engine/internal/alphabeta"
	"github.com/parlor/parlor/engine/internal/piecemove"
)

// material is in hundredths of a soldier that has yet to cross the river.
var material = [...]int{chariot: 1000, cannon: 480, horse: 450, elephant: 200, advisor: 200, soldier: 100}

// lookAhead searches a few plies for material, and for pieces near the other palace.
func lookAhead(v view, seat int, _ []piecemove.Action, random *rand.Rand) piecemove.Action {
	rows, _, _ := strings.Cut(v.FEN, " ")
	// The lead matters only beside a draw, and the search knows of none in xiangqi.
	const lead = 0
	return notation.Encode(alphabeta.Choose(node{mustParse(rows), seat}, lead, random))
}

// worth is the value of a piece on a point to its owner.
func worth(p piece, at grid.Point) int {
	if p == none {
		return 0
	}
	row, central := rowFor(p.seat(), at.Y), min(at.X, files-1-at.X)
	// Attackers are best one row short of the far end, which is the middle of the palace.
	advance := min(row, 2*(ranks-2)-row)
	place := 0
	switch p.kind() {
	case soldier:
		place = 5 * advance
		if row >= homeRows {
			place += 40 + 10*central
		}
	case horse:
		place = 8*advance + 6*central
	case chariot:
		place = 4*advance + 5*central
	case cannon:
		place = 6 * central
	case general:
		place = -15 * row
	}
	return material[p.kind()] + place
}

// node is an [alphabeta.Board].
type node struct {
	board board
	seat  int // on turn
}

func (n node) Moves() []piecemove.Move    { return slices.Collect(n.board.moves(n.seat)) }
func (n node) Play(m piecemove.Move) node { return node{n.board.after(m), 1 - n.seat} }
func (n node) InCheck() bool              { return n.board.inCheck(n.seat) }
func (node) StalemateLoses() bool         { return true }

func (n node) Gain(m piecemove.Move) int {
	mover := n.board.at(m.From)
	return worth(mover, m.To) - worth(mover, m.From) + worth(n.board.at(m.To), m.To)
}
