// Package diagram holds what the text views of board games share.
package diagram

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/grid"
)

// Board is a board whose columns are lettered from "a" and whose rows are numbered
// from 1.
type Board struct {
	Width, Height int
	// RowsUp puts row 1 at the bottom, as in chess. Otherwise it is at the top.
	RowsUp bool
}

// Empty is how an empty point is drawn.
const Empty = '.'

// Name returns the name of a point, such as "e4".
func (b Board) Name(p grid.Point) string { return string(rune('a'+p.X)) + strconv.Itoa(b.row(p.Y)) }

func (b Board) row(y int) int {
	if b.RowsUp {
		return b.Height - y
	}
	return y + 1
}

var pointName = regexp.MustCompile(`^(?:(?:play|place)(?: at| on)? )?([a-z])[\s,-]*(\d{1,2})$`)

// Point reads a name such as "e4" or "E 4". It rejects one that is not on the board.
func (b Board) Point(name string) (grid.Point, error) {
	last := b.Name(grid.Point{X: b.Width - 1})[:1] + strconv.Itoa(b.Height)
	parts := pointName.FindStringSubmatch(strings.ToLower(name))
	if parts == nil {
		return grid.Point{}, engine.Reject(engine.CodeInvalid, "a move is a column's letter and a row's number, from a1 to %s, not %.40q", last, name)
	}
	row, _ := strconv.Atoi(parts[2]) // the pattern lets only digits through
	p := grid.Point{X: int(parts[1][0] - 'a'), Y: row - 1}
	if b.RowsUp {
		p.Y = b.Height - row
	}
	if !p.In(b.Width, b.Height) {
		return p, engine.Reject(engine.CodeOutOfRange, "%s is off the board, which runs from a1 to %s", parts[1]+parts[2], last)
	}
	return p, nil
}

// Draw returns the board with its letters and numbers, ending in a line break.
func (b Board) Draw(symbol func(grid.Point) rune) string {
	var text strings.Builder
	text.WriteString("  ")
	for x := range b.Width {
		fmt.Fprintf(&text, " %c", 'a'+x)
	}
	for y := range b.Height {
		fmt.Fprintf(&text, "\n%2d", b.row(y))
		for x := range b.Width {
			text.WriteByte(' ')
			text.WriteRune(symbol(grid.Point{X: x, Y: y}))
		}
	}
	return text.String() + "\n"
}

// List names the points that hold a symbol, or returns "none". A language model reads
// such a list more surely than it counts columns in a drawing.
func (b Board) List(symbol func(grid.Point) rune, wanted rune) string {
	var names []string
	for y := range b.Height {
		for x := range b.Width {
			if p := (grid.Point{X: x, Y: y}); symbol(p) == wanted {
				names = append(names, b.Name(p))
			}
		}
	}
	if names == nil {
		return "none"
	}
	return strings.Join(names, " ")
}
