package gomoku

import (
	_ "embed" // for the rules
	"fmt"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/grid"
	"github.com/parlor/parlor/engine/internal/diagram"
)

//go:embed rules.md
var rules string

var layout = diagram.Board{Width: size, Height: size, RowsUp: true}

func describe(s state, viewer engine.Viewer) string {
	symbol := func(p grid.Point) rune {
		switch {
		case s.Board.holds(p, stones[0]):
			return 'X'
		case s.Board.holds(p, stones[1]):
			return 'O'
		}
		return diagram.Empty
	}
	text := layout.Draw(symbol)
	text += fmt.Sprintf("Black, X, is %s: %s\n", viewer.Name(0), layout.List(symbol, 'X'))
	text += fmt.Sprintf("White, O, is %s: %s\n", viewer.Name(1), layout.List(symbol, 'O'))
	if len(s.Moves) > 0 {
		last := s.Moves[len(s.Moves)-1]
		text += fmt.Sprintf("Last move: %s %s", last.Stone, layout.Name(last.Point))
	}
	return text
}

func writeMove(_ struct{}, _ []action, a action) string { return layout.Name(a.Position) }

func readMove(_ struct{}, _ []action, text string) (action, error) {
	p, err := layout.Point(text)
	return action{p}, err
}
