package tictactoe

import (
	_ "embed" // for the rules
	"fmt"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/grid"
	"github.com/parlor/parlor/engine/internal/diagram"
)

//go:embed rules.md
var rules string

var layout = diagram.Board{Width: 3, Height: 3}

func describe(s state, viewer engine.Viewer) string {
	symbol := func(p grid.Point) rune {
		if s.Board[p.Y][p.X] == grid.Empty {
			return diagram.Empty
		}
		return rune(s.Board[p.Y][p.X][0])
	}
	return layout.Draw(symbol) + fmt.Sprintf("X is %s: %s\nO is %s: %s",
		viewer.Name(0), layout.List(symbol, 'X'), viewer.Name(1), layout.List(symbol, 'O'))
}

func writeMove(_ struct{}, _ []action, a action) string {
	return layout.Name(grid.Point{X: a.Position % 3, Y: a.Position / 3})
}

// readMove takes no bare number, since people count the cells from 1 and actions from 0.
func readMove(_ struct{}, _ []action, text string) (action, error) {
	p, err := layout.Point(text)
	return action{3*p.Y + p.X}, err
}
