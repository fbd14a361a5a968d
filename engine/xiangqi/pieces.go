package xiangqi

import (
	"cmp"

	"github.com/parlor/parlor/engine/grid"
)

const (
	palaceLeft, palaceRight = 3, 5
	palaceRows              = 3
	homeRows                = 5 // on a seat's own side of the river
)

// movementRules describes how each piece moves, for the message of a rejection.
var movementRules = map[piece]string{
	chariot:  "a chariot goes along a clear file or rank",
	horse:    "a horse goes one point straight, which must be empty, and then one diagonally outward",
	elephant: "an elephant goes two points diagonally, over an empty one, and never crosses the river",
	advisor:  "an advisor goes one point diagonally, within the palace",
	general:  "a general goes one point straight, within the palace",
	cannon:   "a cannon goes along a clear file or rank, and captures by jumping exactly one piece",
	soldier:  "a soldier goes one point forward, or sideways once it has crossed the river",
}

// reaches reports whether the piece on from may go to another point, which holds
// no piece of its own side. It takes no account of check.
func (b *board) reaches(from, to grid.Point) bool {
	mover := b.at(from)
	seat := mover.seat()
	dx, dy := to.X-from.X, to.Y-from.Y
	across, along := max(dx, -dx), max(dy, -dy)
	straight := dx == 0 || dy == 0
	// A horse or an elephant is blocked by a piece on the first point of its path.
	// Integer division rounds toward zero, so half the move is that point for both.
	unblocked := func() bool { return b[from.Y+dy/2][from.X+dx/2] == none }

	switch mover.kind() {
	case chariot:
		return straight && b.between(from, to) == 0
	case cannon:
		if b.at(to) != none {
			return straight && b.between(from, to) == 1
		}
		return straight && b.between(from, to) == 0
	case horse:
		return across*along == 2 && unblocked()
	case elephant:
		return across == 2 && along == 2 && unblocked() && rowFor(seat, to.Y) < homeRows
	case advisor:
		return across == 1 && along == 1 && inPalace(seat, to)
	case general:
		if b.at(to).kind() == general {
			return dx == 0 && b.between(from, to) == 0
		}
		return across+along == 1 && inPalace(seat, to)
	case soldier:
		row := rowFor(seat, from.Y)
		return across+along == 1 && (rowFor(seat, to.Y) > row || dy == 0 && row >= homeRows)
	}
	return false
}

// between counts the pieces between two points of one file or rank.
func (b *board) between(from, to grid.Point) (count int) {
	step := direction(from, to)
	for p := from.Add(step); p != to; p = p.Add(step) {
		if b.at(p) != none {
			count++
		}
	}
	return count
}

// direction returns the step, of at most one point each way, that leads from one point toward another.
func direction(from, to grid.Point) grid.Point {
	return grid.Point{X: cmp.Compare(to.X, from.X), Y: cmp.Compare(to.Y, from.Y)}
}

// rowFor converts y to a row counted from the seat's back rank. It is its own
// inverse.
func rowFor(seat, y int) int {
	if seat == red {
		return ranks - 1 - y
	}
	return y
}

func inPalace(seat int, p grid.Point) bool {
	return palaceLeft <= p.X && p.X <= palaceRight && rowFor(seat, p.Y) < palaceRows
}
