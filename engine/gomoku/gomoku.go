// Package gomoku is five in a row on a 15×15 board, with no forbidden moves.
package gomoku

import (
	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/grid"
)

// Game is gomoku. Seat 0 plays black and moves first.
var Game = engine.Define(engine.Info{
	ID: "gomoku", Name: "Gomoku", Version: "1",
	MinSeats: 2, MaxSeats: 2,
	Sides:    []engine.Side{{Stone: stones[0]}, {Stone: stones[1]}},
	Strategy: engine.NewStrategy(playThreats),
	Rules:    rules,
	TextView: engine.NewTextView(describe),
	Notation: engine.NewNotation(writeMove, readMove),
}, func(*engine.Step, engine.Setup) *state { return &state{position: position{Moves: []move{}}} })

const (
	size      = 15
	winLength = 5
)

var (
	stones     = [2]string{"black", "white"}
	directions = [4]grid.Point{{X: 1}, {Y: 1}, {X: 1, Y: 1}, {X: 1, Y: -1}}
)

type action struct {
	Position grid.Point `json:"position"`
}

type move struct {
	grid.Point
	Stone string `json:"stone"`
}

// position is published with every move, as well as in the view.
type position struct {
	Board board  `json:"board"`
	Moves []move `json:"moves"`
}

// ending is published with the result, as well as in the view.
type ending struct {
	WinningLine []grid.Point `json:"winningLine,omitempty"`
}

type state struct {
	position
	ending
}

func (s *state) Turn() engine.Turn { return engine.TurnOf(len(s.Moves) % 2) }

func (s *state) View() any { return s }

func (s *state) Legal(int) []action {
	actions := make([]action, 0, size*size-len(s.Moves))
	for y := range size {
		for x := range size {
			if s.Board[y][x] == nil {
				actions = append(actions, action{grid.Point{X: x, Y: y}})
			}
		}
	}
	return actions
}

func (s *state) Apply(step *engine.Step, seat int, a action) error {
	p := a.Position
	if !p.In(size, size) {
		return engine.Reject(engine.CodeOutOfRange, "x and y must be from 0 to %d, not %d and %d", size-1, p.X, p.Y)
	}
	if s.Board[p.Y][p.X] != nil {
		return engine.Reject(engine.CodeCellOccupied, "the point at x %d, y %d is taken", p.X, p.Y)
	}
	s.Board[p.Y][p.X] = &stones[seat]
	s.Moves = append(s.Moves, move{p, stones[seat]})
	step.Attach(&s.position)

	s.WinningLine = s.Board.lineThrough(p, stones[seat])
	if s.WinningLine != nil {
		result := engine.Win(seat, "five_in_a_row")
		result.Extra, result.Fields = s.ending, s.ending
		step.Finish(result)
	} else if len(s.Moves) == size*size {
		step.Finish(engine.Draw("draw"))
	}
	return nil
}

// board holds nil for an empty point.
type board [size][size]*string

func (b *board) holds(p grid.Point, stone string) bool {
	return p.In(size, size) && b[p.Y][p.X] != nil && *b[p.Y][p.X] == stone
}

// lineThrough returns a winning row through p, from end to end, or nil.
func (b *board) lineThrough(p grid.Point, stone string) []grid.Point {
	for _, forward := range directions {
		start, back := p, grid.Point{X: -forward.X, Y: -forward.Y}
		for b.holds(start.Add(back), stone) {
			start = start.Add(back)
		}
		var line []grid.Point
		for q := start; b.holds(q, stone); q = q.Add(forward) {
			line = append(line, q)
		}
		if len(line) >= winLength {
			return line
		}
	}
	return nil
}
