package xiangqi

import (
	"iter"

	"github.com/parlor/parlor/engine/grid"
	"github.com/parlor/parlor/engine/internal/piecemove"
)

const files, ranks = 9, 10

// The seats.
const red, black = 0, 1

// piece is its letter in a FEN: upper case for red, lower case for black.
type piece byte

// The kinds of piece, which are also red's pieces.
const (
	none     piece = 0
	chariot  piece = 'R'
	horse    piece = 'N'
	elephant piece = 'B'
	advisor  piece = 'A'
	general  piece = 'K'
	cannon   piece = 'C'
	soldier  piece = 'P'
)

const lowerCase = 'a' - 'A'

func (p piece) kind() piece { return p &^ lowerCase }

func (p piece) seat() int {
	switch {
	case p == none:
		return piecemove.Nobody
	case p&lowerCase == 0:
		return red
	}
	return black
}

// board has black's back rank as row 0.
type board [ranks][files]piece

func (b *board) at(p grid.Point) piece { return b[p.Y][p.X] }

func (b *board) owner(p grid.Point) int { return b.at(p).seat() }

func (b *board) after(m piecemove.Move) board {
	next := *b
	next[m.To.Y][m.To.X], next[m.From.Y][m.From.X] = b.at(m.From), none
	return next
}

// points yields the whole board, row by row.
func points(yield func(grid.Point) bool) {
	for y := range ranks {
		for x := range files {
			if !yield(grid.Point{X: x, Y: y}) {
				return
			}
		}
	}
}

// pieces yields the points that hold the seat's pieces.
func (b *board) pieces(seat int) iter.Seq[grid.Point] {
	return func(yield func(grid.Point) bool) {
		for p := range points {
			if b.owner(p) == seat && !yield(p) {
				return
			}
		}
	}
}

// moves yields the seat's legal moves.
func (b *board) moves(seat int) iter.Seq[piecemove.Move] {
	return func(yield func(piecemove.Move) bool) {
		for from := range points {
			if b.owner(from) != seat {
				continue
			}
			for to := range points {
				m := piecemove.Move{From: from, To: to}
				if b.owner(to) != seat && b.reaches(from, to) && !b.exposes(seat, m) && !yield(m) {
					return
				}
			}
		}
	}
}

func (b *board) canMove(seat int) bool {
	for range b.moves(seat) {
		return true
	}
	return false
}

// exposes reports that a move leaves the seat's own general in check.
func (b *board) exposes(seat int, m piecemove.Move) bool {
	next := b.after(m)
	return next.inCheck(seat)
}

// inCheck also holds when the generals face each other.
func (b *board) inCheck(seat int) bool {
	target := b.generalOf(seat)
	for from := range points {
		if b.owner(from) == 1-seat && b.reaches(from, target) {
			return true
		}
	}
	return false
}

func (b *board) generalOf(seat int) grid.Point {
	for row := range palaceRows {
		for x := palaceLeft; x <= palaceRight; x++ {
			if p := (grid.Point{X: x, Y: rowFor(seat, row)}); b.at(p).kind() == general {
				return p
			}
		}
	}
	panic("a general is missing from its palace")
}
