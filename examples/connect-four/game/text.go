package game

import (
	_ "embed" // for the rules
	"fmt"
	"strconv"
	"strings"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/grid"
)

//go:embed rules.md
var rules string

var symbols = map[grid.Cell]string{grid.Empty: " .", discs[0]: " R", discs[1]: " Y"}

// describe is the text view. It is given the view, which in this game is the whole state.
func describe(s state, viewer engine.Viewer) string {
	var text strings.Builder
	text.WriteString(" 1 2 3 4 5 6 7\n")
	for _, row := range s.Board {
		for _, cell := range row {
			text.WriteString(symbols[cell])
		}
		text.WriteString("\n")
	}
	fmt.Fprintf(&text, "Red, R, is %s. Yellow, Y, is %s.", viewer.Name(0), viewer.Name(1))
	return text.String()
}

// writeMove counts the columns from 1, as players of the game do.
func writeMove(_ state, _ []action, a action) string { return strconv.Itoa(a.Column + 1) }

func readMove(_ state, _ []action, text string) (action, error) {
	number := strings.TrimPrefix(strings.ToLower(text), "column")
	column, err := strconv.Atoi(strings.TrimSpace(number))
	if err != nil {
		return action{}, fmt.Errorf("a move is a column's number, from 1 to %d, not %.40q", columns, text)
	}
	if column < 1 || column > columns {
		return action{}, engine.Reject(engine.CodeOutOfRange, "the columns run from 1 to %d", columns)
	}
	return action{column - 1}, nil
}
