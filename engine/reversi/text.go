package reversi

import (
	_ "embed" // for the rules
	"fmt"
	"strings"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/grid"
	"github.com/parlor/parlor/engine/internal/diagram"
)

//go:embed rules.md
var rules string

var layout = diagram.Board{Width: 8, Height: 8}

func describe(v view, viewer engine.Viewer) string {
	symbol := func(p grid.Point) rune {
		switch v.Board[p.Y][p.X] {
		case blackDisc:
			return 'X'
		case whiteDisc:
			return 'O'
		}
		return diagram.Empty
	}
	text := layout.Draw(symbol)
	text += fmt.Sprintf("Black, X, is %s, with %d: %s\n", viewer.Name(0), v.Discs.Black, layout.List(symbol, 'X'))
	text += fmt.Sprintf("White, O, is %s, with %d: %s\n", viewer.Name(1), v.Discs.White, layout.List(symbol, 'O'))
	if v.LastMove != nil {
		text += fmt.Sprintf("Last move: %s %s", v.LastMove.Color, v.LastMove.Move)
	}
	return text
}

func writeMove(_ struct{}, _ []action, a action) string { return strings.ToLower(a.Move) }

func readMove(_ struct{}, _ []action, text string) (action, error) {
	if strings.EqualFold(text, pass) {
		return action{pass}, nil
	}
	p, err := layout.Point(text)
	return action{layout.Name(p)}, err
}
