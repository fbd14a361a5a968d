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

// position wraps the library's Position. Legal moves are cached on first use, so even
// reading is a write, and two matches must not share one.
type position struct {
	inner *lib.Position
	*cache
}

// cache holds what a move asks for several times, and the library is slow to give: it
// searches twelve bitboards for the piece on a square, and copies its list of moves.
type cache struct {
	pieces [64]lib.Piece    // by lib.Square
	legal  []piecemove.Move // nil until it is asked for
}

func newPosition(inner *lib.Position) position {
	p := position{inner, new(cache)}
	for square := range p.pieces {
		p.pieces[square] = inner.Board().Piece(lib.Square(square))
	}
	return p
}

// decodePosition reads the library's binary form.
func decodePosition(data []byte) (position, error) {
	inner := new(lib.Position)
	if err := inner.UnmarshalBinary(data); err != nil {
		return position{}, err
	}
	return newPosition(inner), nil
}

var openingText = must(newPosition(lib.StartingPosition()).MarshalText())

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
	*p, err = decodePosition(data)
	return err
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
	return p.pieces[lib.NewSquare(lib.File(point.X), lib.Rank(7-point.Y))]
}

func (p position) owner(point grid.Point) int { return seatOf(p.at(point).Color()) }

// moves returns the legal moves, which the caller must not change.
func (p position) moves() []piecemove.Move {
	if p.legal != nil {
		return p.legal
	}
	valid := p.inner.ValidMoves()
	p.legal = make([]piecemove.Move, len(valid))
	for i := range valid {
		m := &valid[i]
		p.legal[i] = piecemove.Move{From: pointOf(m.S1()), To: pointOf(m.S2()), Promotion: m.Promo().String()}
	}
	return p.legal
}

// tagged returns the library's form of a legal move. Unlike those from
// ValidMoves, its Check tag is right for an underpromotion.
func (p position) tagged(m piecemove.Move) *lib.Move {
	return must(lib.UCINotation{}.Decode(p.inner, notation.UCI(m)))
}

func (p position) play(m *lib.Move) position { return newPosition(p.inner.Update(m)) }

// identity returns the fields of the FEN that decide whether two positions are the
// same under the repetition rule. It has an en passant square only if the capture
// is legal.
func (p position) identity() string {
	enPassant := "-"
	square := p.inner.EnPassantSquare()
	captures := func(m piecemove.Move) bool { return m.To == pointOf(square) && p.at(m.From).Type() == lib.Pawn }
	if square != lib.NoSquare && slices.ContainsFunc(p.moves(), captures) {
		enPassant = square.String()
	}
	return p.placement() + " " + p.inner.Turn().String() + " " + p.inner.CastleRights().String() + " " + enPassant
}

var fenLetters = [...]byte{
	lib.WhiteKing: 'K', lib.WhiteQueen: 'Q', lib.WhiteRook: 'R', lib.WhiteBishop: 'B', lib.WhiteKnight: 'N', lib.WhitePawn: 'P',
	lib.BlackKing: 'k', lib.BlackQueen: 'q', lib.BlackRook: 'r', lib.BlackBishop: 'b', lib.BlackKnight: 'n', lib.BlackPawn: 'p',
}

// placement returns the first field of the FEN.
func (p position) placement() string {
	text := make([]byte, 0, 72)
	for y := range 8 {
		text = append(text, '/')
		for x := range 8 {
			piece, last := p.at(grid.Point{X: x, Y: y}), &text[len(text)-1]
			switch {
			case piece != lib.NoPiece:
				text = append(text, fenLetters[piece])
			case '1' <= *last && *last <= '7':
				*last++ // one more empty square in the run
			default:
				text = append(text, '1')
			}
		}
	}
	return string(text[len("/"):])
}

func (p position) fen() string {
	return fmt.Sprintf("%s %d %d", p.identity(), p.quietPlies(), p.moveCount()/2+1)
}
