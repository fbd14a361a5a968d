package xiangqi

import (
	"fmt"
	"strings"
)

// opening is the first field of the opening FEN.
const opening = "rnbakabnr/9/1c5c1/p1p1p1p1p/9/9/P1P1P1P1P/1C5C1/9/RNBAKABNR"

// fen is in the dialect of Fairy-Stockfish, where red is "w".
func (s *state) fen() string {
	return fmt.Sprintf("%s %c - - %d %d", &s.Board, "wb"[s.onTurn()], s.quietPlies(), s.MoveCount/2+1)
}

// String returns the first field of a FEN.
func (b *board) String() string {
	text := make([]byte, 0, ranks*(files+1))
	for _, row := range b {
		for x, p := range row {
			switch {
			case p != none:
				text = append(text, byte(p))
			case x > 0 && row[x-1] == none:
				text[len(text)-1]++
			default:
				text = append(text, '1')
			}
		}
		text = append(text, '/')
	}
	return string(text[:len(text)-1])
}

func (b *board) MarshalText() ([]byte, error) { return []byte(b.String()), nil }

func (b *board) UnmarshalText(text []byte) error {
	rows := strings.Split(string(text), "/")
	if len(rows) != ranks {
		return fmt.Errorf("a board has %d ranks, not %d", ranks, len(rows))
	}
	for y, letters := range rows {
		row := make([]piece, 0, files)
		for _, letter := range []byte(letters) {
			switch {
			case '1' <= letter && letter <= '9':
				row = append(row, make([]piece, letter-'0')...)
			case names[letter] != nil:
				row = append(row, piece(letter))
			default:
				return fmt.Errorf("%q is no piece", letter)
			}
		}
		if len(row) != files {
			return fmt.Errorf("a rank has %d points, not %d", files, len(row))
		}
		b[y] = [files]piece(row)
	}
	return nil
}

func mustParse(text string) (b board) {
	if err := b.UnmarshalText([]byte(text)); err != nil {
		panic(err)
	}
	return b
}
