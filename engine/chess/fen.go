package chess

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"strings"

	lib "github.com/corentings/chess/v2"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/grid"
	"github.com/parlor/parlor/engine/internal/piecemove"
)

// This file starts a game from a position in Forsyth-Edwards Notation.

var fenOption = engine.TextOption{
	Name: "fen", Description: "The position to start from, in FEN", ChoosesStart: true,
	Normalize: func(text string) (string, error) {
		s, err := parseFEN(text)
		if err != nil {
			return "", err
		}
		return s.Position.fen(), nil
	},
}

func startState(_ *engine.Step, setup engine.Setup) *state {
	if text := setup.TextOptions[fenOption.Name]; text != "" {
		return must(parseFEN(text)) // the option has been checked
	}
	return newState(opening())
}

// pieceLetters is in the order of the library's pieces, from [lib.WhiteKing] on.
const pieceLetters = "KQRBNPkqrbnp"

// parseFEN refuses a position that is over, or that the rules or an engine could not play from.
func parseFEN(text string) (*state, error) {
	fen, err := notation.ParseFEN(text, pieceLetters)
	if err != nil {
		return nil, err
	}
	if err := checkMaterial(fen); err != nil {
		return nil, err
	}
	p, err := positionOf(fen)
	if err != nil {
		return nil, err
	}
	if waiting := 1 - fen.OnTurn; p.inCheck(waiting) {
		return nil, fmt.Errorf("%s is in check, but it is %s's move", colors[waiting], colors[fen.OnTurn])
	}
	s := newState(p)
	s.Check = p.inCheck(fen.OnTurn)
	if result, over := s.ending(1 - fen.OnTurn); over {
		return nil, errors.New("the game is already over: " + result.Reason)
	}
	return s, nil
}

func checkMaterial(fen piecemove.FEN) error {
	for seat, own := range []string{pieceLetters[:6], pieceLetters[6:]} {
		king, pawn := own[:1], own[5:]
		switch {
		case fen.Count(king) != 1:
			return fmt.Errorf("%s must have one king, not %d", colors[seat], fen.Count(king))
		case fen.Count(pawn) > 8 || fen.Count(own) > 16:
			return fmt.Errorf("%s may have 16 pieces, of which 8 are pawns", colors[seat])
		}
	}
	if strings.ContainsAny(string(fen.Rows[0])+string(fen.Rows[7]), "Pp") {
		return errors.New("a pawn cannot stand on the first or the last rank")
	}
	return nil
}

// The last byte of the library's binary form has a bit for each castling right, in the
// order of castlingLetters, and then these.
const (
	castlingLetters = "KQkq"
	blackToMoveBit  = 1 << 4
	enPassantBit    = 1 << 5
)

// positionOf goes through the library's binary form, since its FEN parser is not safe for
// concurrent use.
func positionOf(fen piecemove.FEN) (position, error) {
	flags, err := castlingBits(fen)
	if err != nil {
		return position{}, err
	}
	enPassant, err := enPassantSquare(fen)
	if err != nil {
		return position{}, err
	}
	if enPassant != lib.NoSquare {
		flags |= enPassantBit
	}
	if fen.OnTurn == 1 {
		flags |= blackToMoveBit
	}
	pieces := make(map[lib.Square]lib.Piece)
	for square := lib.A1; square <= lib.H8; square++ {
		point := pointOf(square)
		if i := strings.IndexByte(pieceLetters, fen.Rows[point.Y][point.X]); i >= 0 {
			pieces[square] = lib.WhiteKing + lib.Piece(i)
		}
	}
	data := must(lib.NewBoard(pieces).MarshalBinary())
	data = append(data, byte(min(fen.QuietPlies, 255)))
	data = binary.BigEndian.AppendUint16(data, uint16(fen.MoveNumber))
	return decodePosition(append(data, byte(enPassant), flags))
}

func castlingBits(fen piecemove.FEN) (bits byte, err error) {
	if fen.Castling == "-" {
		return 0, nil
	}
	for _, letter := range fen.Castling {
		i := strings.IndexRune(castlingLetters, letter)
		if i < 0 {
			return 0, fmt.Errorf("the castling rights must be - or letters of %s, not %.10q", castlingLetters, fen.Castling)
		}
		seat, rookFile := i/2, [2]int{7, 0}[i%2]
		home := fen.Rows[7-7*seat]
		if home[4] != "Kk"[seat] || home[rookFile] != "Rr"[seat] {
			return 0, fmt.Errorf("the castling right %c needs the king and that rook on their first squares", letter)
		}
		bits |= 1 << i
	}
	return bits, nil
}

func enPassantSquare(fen piecemove.FEN) (lib.Square, error) {
	if fen.EnPassant == "-" {
		return lib.NoSquare, nil
	}
	// The pawn of the side that is waiting has just gone from one row over another to a third.
	rank, forward := lib.Rank6, 1
	if fen.OnTurn == 1 {
		rank, forward = lib.Rank3, -1
	}
	for file := lib.FileA; file <= lib.FileH; file++ {
		square := lib.NewSquare(file, rank)
		x, y := int(file), pointOf(square).Y
		hasPassed := fen.Rows[y-forward][x] == 0 && fen.Rows[y][x] == 0 && fen.Rows[y+forward][x] == "pP"[fen.OnTurn]
		if hasPassed && square.String() == fen.EnPassant {
			return square, nil
		}
	}
	return lib.NoSquare, fmt.Errorf("no pawn can have just passed the en passant square %.10q", fen.EnPassant)
}

// inCheck reports whether the seat's king is attacked. The library keeps that to itself.
func (p position) inCheck(seat int) bool {
	pieces := p.inner.Board().SquareMap()
	var king grid.Point
	for square, piece := range pieces {
		if piece.Type() == lib.King && seatOf(piece.Color()) == seat {
			king = pointOf(square)
		}
	}
	for square, piece := range pieces {
		if seatOf(piece.Color()) != seat && p.attacks(pointOf(square), king) {
			return true
		}
	}
	return false
}

func (p position) attacks(from, to grid.Point) bool {
	dx, dy := to.X-from.X, to.Y-from.Y
	across, along := max(dx, -dx), max(dy, -dy)
	straight, diagonal := dx == 0 || dy == 0, across == along
	switch p.at(from).Type() {
	case lib.Pawn:
		return across == 1 && dy == [2]int{-1, 1}[p.owner(from)]
	case lib.Knight:
		return across*along == 2
	case lib.King:
		return max(across, along) == 1
	case lib.Rook:
		return straight && p.isClear(from, to)
	case lib.Bishop:
		return diagonal && p.isClear(from, to)
	default:
		return (straight || diagonal) && p.isClear(from, to)
	}
}

// isClear reports whether nothing stands between two squares of one line.
func (p position) isClear(from, to grid.Point) bool {
	step := grid.Point{X: cmp.Compare(to.X, from.X), Y: cmp.Compare(to.Y, from.Y)}
	for point := from.Add(step); point != to; point = point.Add(step) {
		if p.at(point) != lib.NoPiece {
			return false
		}
	}
	return true
}
