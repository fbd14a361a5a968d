package chess

import (
	"encoding/base64"
	"fmt"
	"slices"

	lib "github.com/corentings/chess/v2"

	"github.com/parlor/parlor/engine/grid"
	"github.com/parlor/parlor/engine/internal/piecemove"
)

// Move generation and SAN come from github.com/corentings/chess/v2. This package
// uses only that library's Position, and keeps clear of what is unsafe in v2.3.2:
//
//   - Its FEN parser, which StartingPosition and NewGame call, writes to a global
//     buffer. So it parses no FEN once the program runs: positions are built,
//     copied and saved in binary form.
//   - ValidMoves marks an underpromotion as a check whenever a queen would have
//     checked, which forbids castling in reply and turns stalemate into mate. So a
//     move is decoded afresh before it is played.
//   - Its Game tells positions apart by an en passant square that no pawn can use,
//     draws only at five repetitions or 75 moves, and lets later endings override
//     earlier ones. So the endings are judged here.

// position wraps the library's Position. The library caches legal moves in it on
// first use, so even reading is a write, and two matches must not share one.
type position struct{ inner *lib.Position }

var openingText = must(position{lib.StartingPosition()}.MarshalText())

func opening() (p position) {
	err := p.UnmarshalText(openingText)
	return must(p, err)
}

// must panics on an error. It is for errors that only a bug in this package can
// cause.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (p position) MarshalText() ([]byte, error) {
	data, err := p.inner.MarshalBinary()
	return base64.StdEncoding.AppendEncode(nil, data), err
}

func (p *position) UnmarshalText(text []byte) error {
	data, err := base64.StdEncoding.AppendDecode(nil, text)
	if err != nil {
		return err
	}
	p.inner = new(lib.Position)
	return p.inner.UnmarshalBinary(data)
}

func pointOf(s lib.Square) grid.Point { return grid.Point{X: int(s.File()), Y: 7 - int(s.Rank())} }

func seatOf(color lib.Color) int {
	switch color {
	case lib.White:
		return 0
	case lib.Black:
		return 1
	}
	return piecemove.Nobody
}

func (p position) onTurn() int { return seatOf(p.inner.Turn()) }

// moveCount is the number of plies played.
func (p position) moveCount() int { return p.inner.Ply() - 1 }

// quietPlies is the number of plies since a capture or a pawn's move.
func (p position) quietPlies() int { return p.inner.HalfMoveClock() }

func (p position) at(point grid.Point) lib.Piece {
	return p.inner.Board().Piece(lib.NewSquare(lib.File(point.X), lib.Rank(7-point.Y)))
}

func (p position) owner(point grid.Point) int { return seatOf(p.at(point).Color()) }

func (p position) moves() []piecemove.Move {
	valid := p.inner.ValidMoves()
	moves := make([]piecemove.Move, len(valid))
	for i := range valid {
		m := &valid[i]
		moves[i] = piecemove.Move{From: pointOf(m.S1()), To: pointOf(m.S2()), Promotion: m.Promo().String()}
	}
	return moves
}

// tagged returns the library's form of a legal move. Unlike those from
// ValidMoves, its Check tag is right for an underpromotion.
func (p position) tagged(m piecemove.Move) *lib.Move {
	return must(lib.UCINotation{}.Decode(p.inner, notation.UCI(m)))
}

func (p position) play(m *lib.Move) position { return position{p.inner.Update(m)} }

// identity returns the fields of the FEN that decide whether two positions are the
// same under the repetition rule. It has an en passant square only if the capture
// is legal.
func (p position) identity() string {
	enPassant := "-"
	if square := p.inner.EnPassantSquare(); square != lib.NoSquare &&
		slices.ContainsFunc(p.inner.ValidMoves(), func(m lib.Move) bool { return m.HasTag(lib.EnPassant) }) {
		enPassant = square.String()
	}
	return fmt.Sprintf("%s %s %s %s", p.inner.Board(), p.inner.Turn(), p.inner.CastleRights(), enPassant)
}

func (p position) fen() string {
	return fmt.Sprintf("%s %d %d", p.identity(), p.quietPlies(), p.moveCount()/2+1)
}
