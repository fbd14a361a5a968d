// Package game is Connect Four: drop discs into columns, and line up four.
package game

import (
	_ "embed" // for the renderer

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/grid"
)

//go:embed renderer.js
var renderer string

// Game is Connect Four. Seat 0 plays red and moves first.
var Game = engine.Define(engine.Info{
	ID: "connect_four", Name: "Connect Four", Version: "1",
	MinSeats: 2, MaxSeats: 2,
	Sides:    []engine.Side{{Color: "red"}, {Color: "yellow"}},
	Renderer: renderer,
	Strategy: engine.NewStrategy(lookAhead),
	Rules:    rules,
	TextView: engine.NewTextView(describe),
	Notation: engine.NewNotation(writeMove, readMove),
}, func(*engine.Step, engine.Setup) *state { return new(state) })

const columns, rows = 7, 6

var (
	discs      = [2]grid.Cell{"red", "yellow"}
	directions = []grid.Point{{X: 1}, {Y: 1}, {X: 1, Y: 1}, {X: 1, Y: -1}}
)

type action struct {
	Column int `json:"column"` // 0 to 6, from the left
}

type state struct {
	Board       [rows][columns]grid.Cell `json:"board"` // the top row first
	MoveCount   int                      `json:"moveCount"`
	LastMove    *grid.Point              `json:"lastMove,omitempty"`
	WinningLine []grid.Point             `json:"winningLine,omitempty"`
}

func (s *state) Turn() engine.Turn { return engine.TurnOf(s.MoveCount % 2) }

func (s *state) View() any { return s }

func (s *state) Legal(int) (actions []action) {
	for column := range columns {
		if !s.full(column) {
			actions = append(actions, action{column})
		}
	}
	return actions
}

func (s *state) Apply(step *engine.Step, seat int, a action) error {
	if a.Column < 0 || a.Column >= columns {
		return engine.Reject(engine.CodeOutOfRange, "column must be from 0 to %d, not %d", columns-1, a.Column)
	}
	if s.full(a.Column) {
		return engine.Reject("ACTION_COLUMN_FULL", "column %d is full", a.Column)
	}
	landed := s.drop(a.Column, seat)
	s.LastMove, s.WinningLine = &landed, s.lineThrough(landed)
	s.MoveCount++
	if s.WinningLine != nil {
		step.Finish(engine.Win(seat, "four_in_a_row"))
	} else if s.MoveCount == rows*columns {
		step.Finish(engine.Draw("draw"))
	}
	return nil
}

func (s *state) full(column int) bool { return s.Board[0][column] != grid.Empty }

func (s *state) drop(column, seat int) grid.Point {
	row := rows - 1
	for s.Board[row][column] != grid.Empty {
		row--
	}
	s.Board[row][column] = discs[seat]
	return grid.Point{X: column, Y: row}
}

// lineThrough returns four or more like discs in a row that include p, or nil.
func (s *state) lineThrough(p grid.Point) []grid.Point {
	alike := func(q grid.Point) bool { return q.In(columns, rows) && s.Board[q.Y][q.X] == s.Board[p.Y][p.X] }
	for _, forward := range directions {
		first, length := p, 0
		for back := (grid.Point{X: -forward.X, Y: -forward.Y}); alike(first.Add(back)); {
			first = first.Add(back)
		}
		for q := first; alike(q); q = q.Add(forward) {
			length++
		}
		if length >= 4 {
			line := make([]grid.Point, length)
			for i := range line {
				line[i], first = first, first.Add(forward)
			}
			return line
		}
	}
	return nil
}
