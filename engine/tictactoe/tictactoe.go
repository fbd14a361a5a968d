// Package tictactoe is three in a row on a 3×3 board.
package tictactoe

import (
	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/grid"
)

// Game is tic-tac-toe. Seat 0 plays X and moves first.
var Game = engine.Define(engine.Info{
	ID: "tic_tac_toe", Name: "Tic-tac-toe", Version: "1",
	MinSeats: 2, MaxSeats: 2,
	Sides:    []engine.Side{{Role: "X"}, {Role: "O"}},
	Strategy: engine.NewStrategy(playPerfectly),
	Rules:    rules,
	TextView: engine.NewTextView(describe),
	Notation: engine.NewNotation(writeMove, readMove),
}, func(*engine.Step, engine.Setup) *state { return new(state) })

var (
	marks = [2]grid.Cell{"X", "O"}
	lines = [][3]int{{0, 1, 2}, {3, 4, 5}, {6, 7, 8}, {0, 3, 6}, {1, 4, 7}, {2, 5, 8}, {0, 4, 8}, {2, 4, 6}}
)

type action struct {
	Position int `json:"position"` // 0 to 8, row by row
}

type state struct {
	Board       [3][3]grid.Cell `json:"board"`
	MoveCount   int             `json:"moveCount"`
	WinningLine []int           `json:"winningLine,omitempty"`
}

func (s *state) cell(position int) *grid.Cell { return &s.Board[position/3][position%3] }

func (s *state) Turn() engine.Turn { return engine.TurnOf(s.MoveCount % 2) }

func (s *state) View() any { return s }

func (s *state) Legal(int) (actions []action) {
	for position := range 9 {
		if *s.cell(position) == grid.Empty {
			actions = append(actions, action{position})
		}
	}
	return actions
}

func (s *state) Apply(step *engine.Step, seat int, a action) error {
	if a.Position < 0 || a.Position > 8 {
		return engine.Reject(engine.CodeOutOfRange, "position must be from 0 to 8, not %d", a.Position)
	}
	if *s.cell(a.Position) != grid.Empty {
		return engine.Reject(engine.CodeCellOccupied, "position %d is taken", a.Position)
	}
	*s.cell(a.Position) = marks[seat]
	s.MoveCount++
	s.WinningLine = s.lineOf(marks[seat])
	if s.WinningLine != nil {
		step.Finish(engine.Win(seat, "three_in_a_row"))
	} else if s.MoveCount == 9 {
		step.Finish(engine.Draw("draw"))
	}
	return nil
}

func (s *state) lineOf(mark grid.Cell) []int {
	for i, line := range lines {
		if *s.cell(line[0]) == mark && *s.cell(line[1]) == mark && *s.cell(line[2]) == mark {
			return lines[i][:]
		}
	}
	return nil
}
