package reversi

import (
	"iter"
	"math/bits"
)

// squares is a bitboard: a set of squares with a1 as bit 0, b1 as bit 1 and h8 as
// bit 63.
type squares uint64

const (
	fileA squares = 0x0101010101010101
	fileH         = fileA << 7
	rank1 squares = 0xff
	rank8         = rank1 << 56
)

func squareAt(x, y int) squares { return 1 << (y*8 + x) }

func (s squares) count() int { return bits.OnesCount64(uint64(s)) }

// index is the bit number of a single square.
func (s squares) index() int { return bits.TrailingZeros64(uint64(s)) }

// name spells a single square, as in "c4".
func (s squares) name() string {
	return string([]byte{byte('a' + s.index()%8), byte('1' + s.index()/8)})
}

func (s squares) names() []string {
	names := make([]string, 0, s.count())
	for square := range s.each() {
		names = append(names, square.name())
	}
	return names
}

func (s squares) each() iter.Seq[squares] {
	return func(yield func(squares) bool) {
		for rest := s; rest != 0 && yield(rest&-rest); {
			rest &= rest - 1
		}
	}
}

// direction is one of the eight directions on the board. A step rotates a bitboard
// by bits, then clears wrapped: the squares that it could reach only by wrapping
// round an edge.
type direction struct {
	bits    int
	wrapped squares
}

var directions = [...]direction{
	{-9, rank8 | fileH}, {-8, rank8}, {-7, rank8 | fileA},
	{-1, fileH}, {1, fileA},
	{7, rank1 | fileH}, {8, rank1}, {9, rank1 | fileA},
}

func (s squares) step(d direction) squares {
	return squares(bits.RotateLeft64(uint64(s), d.bits)) &^ d.wrapped
}

// position is the board as the side to move sees it.
type position struct {
	Mine   squares `json:"mine,string"`
	Theirs squares `json:"theirs,string"`
}

// opening is the starting position. Black is to move, and has d5 and e4.
var opening = position{
	Mine:   squareAt(3, 4) | squareAt(4, 3),
	Theirs: squareAt(3, 3) | squareAt(4, 4),
}

func (p position) empty() squares { return ^(p.Mine | p.Theirs) }

// run returns the opponent's discs that lie in unbroken lines beyond the origins.
func (p position) run(origins squares, d direction) (run squares) {
	for front := origins.step(d) & p.Theirs; front != 0; front = front.step(d) & p.Theirs {
		run |= front
	}
	return run
}

func (p position) moves() (moves squares) {
	for _, d := range directions {
		moves |= p.run(p.Mine, d).step(d)
	}
	return moves & p.empty()
}

// flips returns the discs that a move to the square turns over.
func (p position) flips(square squares) (flips squares) {
	for _, d := range directions {
		if run := p.run(square, d); run.step(d)&p.Mine != 0 {
			flips |= run
		}
	}
	return flips
}

func (p position) play(square squares) position {
	flips := p.flips(square)
	return position{Mine: p.Theirs &^ flips, Theirs: p.Mine | flips | square}
}

func (p position) pass() position { return position{Mine: p.Theirs, Theirs: p.Mine} }

func (p position) over() bool { return p.moves() == 0 && p.pass().moves() == 0 }
