package piecemove

import (
	"fmt"
	"strconv"
	"strings"
)

// maxMoveNumber leaves room for the longest game within the 16 bits that count moves in chess.
const maxMoveNumber = 9999

// FEN is the fields of a position in Forsyth-Edwards Notation, before the rules have judged them.
type FEN struct {
	// Rows holds a letter, or 0, for each point. It begins with the far rank.
	Rows   [][]byte
	OnTurn int
	// Castling and EnPassant are "-" if the text ends before them.
	Castling, EnPassant string
	QuietPlies          int
	MoveNumber          int
}

// ParseFEN reads a FEN of two to six fields, whose pieces are among the letters.
func (n Notation) ParseFEN(text, letters string) (FEN, error) {
	fields := strings.Fields(text)
	if len(fields) < 2 || len(fields) > 6 {
		return FEN{}, fmt.Errorf("a FEN has the pieces, the side to move and up to 4 more fields, but this has %d in all", len(fields))
	}
	fields = append(fields, []string{"-", "-", "0", "1"}[len(fields)-2:]...)
	rows, err := n.ParseRows(fields[0], letters)
	if err != nil {
		return FEN{}, err
	}
	fen := FEN{Rows: rows, Castling: fields[2], EnPassant: fields[3]}
	switch fields[1] {
	case "w", "r": // some programs for xiangqi write r for red
	case "b":
		fen.OnTurn = 1
	default:
		return FEN{}, fmt.Errorf("the side to move must be w or b, not %.10q", fields[1])
	}
	fen.QuietPlies, err = parseCount("the halfmove clock", fields[4])
	if err != nil {
		return FEN{}, err
	}
	fen.MoveNumber, err = parseCount("the move number", fields[5])
	fen.MoveNumber = max(1, fen.MoveNumber) // collections of puzzles often have 0
	return fen, err
}

func parseCount(name, text string) (int, error) {
	count, err := strconv.Atoi(text)
	if err != nil || count < 0 || count > maxMoveNumber {
		return 0, fmt.Errorf("%s must be a whole number from 0 to %d, not %.10q", name, maxMoveNumber, text)
	}
	return count, nil
}

// ParseRows reads the first field of a FEN, as [FEN].Rows holds it.
func (n Notation) ParseRows(text, letters string) (rows [][]byte, err error) {
	ranks := strings.Split(text, "/")
	if len(ranks) != n.Ranks {
		return nil, fmt.Errorf("a board has %d ranks, not %d", n.Ranks, len(ranks))
	}
	for y, rank := range ranks {
		var row []byte
		for _, letter := range rank {
			switch {
			case '1' <= letter && letter <= '9':
				row = append(row, make([]byte, letter-'0')...)
			case strings.ContainsRune(letters, letter):
				row = append(row, byte(letter))
			default:
				return nil, fmt.Errorf("%q is no piece", letter)
			}
		}
		if len(row) != n.Files {
			return nil, fmt.Errorf("rank %d must have %d files, not %d", n.Ranks-y, n.Files, len(row))
		}
		rows = append(rows, row)
	}
	return rows, nil
}

// Count returns how many points hold one of the letters.
func (f FEN) Count(letters string) (count int) {
	for _, row := range f.Rows {
		for _, letter := range row {
			if strings.IndexByte(letters, letter) >= 0 {
				count++
			}
		}
	}
	return count
}
