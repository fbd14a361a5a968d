package xiangqi

import (
	"errors"
	"fmt"
	"strings"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/grid"
)

// This file starts a game from a position in Forsyth-Edwards Notation.

var fenOption = engine.TextOption{
	Name: "fen", Description: "The position to start from, in FEN", ChoosesStart: true,
	Normalize: func(text string) (string, error) {
		s, err := parseFEN(text)
		if err != nil {
			return "", err
		}
		return s.fen(), nil
	},
}

func start(_ *engine.Step, setup engine.Setup) *state {
	text := setup.TextOptions[fenOption.Name]
	if text == "" {
		return newState(mustParse(opening))
	}
	s, err := parseFEN(text)
	if err != nil {
		panic(err) // the option has been checked
	}
	return s
}

// otherLetters translates the dialect that has H for the horse and E for the elephant.
var otherLetters = strings.NewReplacer("H", "N", "E", "B", "h", "n", "e", "b")

// parseFEN refuses a position that is over, or that play could not have reached.
func parseFEN(text string) (*state, error) {
	fen, err := notation.ParseFEN(otherLetters.Replace(text), pieceLetters)
	if err != nil {
		return nil, err
	}
	if fen.Castling != "-" || fen.EnPassant != "-" {
		return nil, errors.New("the third and the fourth field must be -, as xiangqi has neither castling nor en passant")
	}
	s := &state{Board: boardOf(fen.Rows), MoveCount: 2*(fen.MoveNumber-1) + fen.OnTurn, QuietBefore: fen.QuietPlies}
	if err := s.Board.checkPieces(); err != nil {
		return nil, err
	}
	waiting := 1 - fen.OnTurn
	if s.Board.inCheck(waiting) {
		return nil, fmt.Errorf("%s is in check or faces the other general, but it is %s's move", colors[waiting], colors[fen.OnTurn])
	}
	s.remember()
	if result, over := s.ending(waiting); over {
		return nil, errors.New("the game is already over: " + result.Reason)
	}
	return s, nil
}

// checkPieces wants both generals, no more of any piece than a game begins with, and each
// on a point that it can reach.
func (b *board) checkPieces() error {
	left := make(map[piece]int)
	first := mustParse(opening)
	for p := range points {
		left[first.at(p)]++
	}
	for p := range points {
		found := b.at(p)
		if found == none {
			continue
		}
		left[found]--
		if left[found] < 0 {
			return fmt.Errorf("there are more of %c than a game begins with", found)
		}
		if !found.canStandOn(p) {
			return fmt.Errorf("%c cannot stand on %s", found, notation.Square(p))
		}
	}
	if left[general] > 0 || left[general+lowerCase] > 0 {
		return errors.New("each side must have a general")
	}
	return nil
}

func (p piece) canStandOn(point grid.Point) bool {
	x, row := point.X, rowFor(p.seat(), point.Y)
	switch p.kind() {
	case general:
		return inPalace(p.seat(), point)
	case advisor:
		return inPalace(p.seat(), point) && (x+row)%2 == 1
	case elephant:
		return row < homeRows && row%2 == 0 && (x+row)%4 == 2
	case soldier:
		const firstRow = 3
		return row >= homeRows || row >= firstRow && x%2 == 0
	default:
		return true
	}
}
