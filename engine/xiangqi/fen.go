package xiangqi

import (
	"fmt"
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
	rows, err := notation.ParseRows(string(text), pieceLetters)
	*b = boardOf(rows)
	return err
}

const pieceLetters = "RNBAKCPrnbakcp"

func boardOf(rows [][]byte) (b board) {
	for y, row := range rows {
		for x, letter := range row {
			b[y][x] = piece(letter)
		}
	}
	return b
}

func mustParse(text string) (b board) {
	if err := b.UnmarshalText([]byte(text)); err != nil {
		panic(err)
	}
	return b
}
