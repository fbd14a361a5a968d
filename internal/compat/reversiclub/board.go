package reversiclub

// The colours, as the game names them.
const (
	Black = "black"
	White = "white"
)

var discOf = map[string]int{Black: 1, White: -1}

// Board is by digit and then letter: 1 is black, -1 white and 0 empty.
type Board [8][8]int

// Position is the part of the game's view that the club reads.
type Position struct {
	Board      Board    `json:"board"`
	ToMove     string   `json:"toMove"`
	LegalMoves []string `json:"legalMoves"`
}

// Discs counts those of a colour.
func (b *Board) Discs(color string) (count int) {
	for _, row := range b {
		for _, disc := range row {
			if disc == discOf[color] {
				count++
			}
		}
	}
	return count
}

// SquareIndex numbers the squares by row, from a1 as 0 to h8 as 63. A pass, like
// anything else that names no square, has no number.
func SquareIndex(notation string) (index int, ok bool) {
	if len(notation) != 2 {
		return 0, false
	}
	column, row := notation[0]-'a', notation[1]-'1'
	return int(row)*8 + int(column), column < 8 && row < 8
}

// paint gives a colour to the squares that are named.
func (b *Board) paint(color string, squares ...string) {
	for _, square := range squares {
		if i, ok := SquareIndex(square); ok {
			b[i/8][i%8] = discOf[color]
		}
	}
}
