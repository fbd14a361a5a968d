// Package reversi is Reversi on an 8×8 board, with the four centre discs in place.
package reversi

import (
	"regexp"
	"strings"

	"github.com/parlor/parlor/engine"
)

// Game is Reversi. Seat 0 plays black and moves first.
var Game = engine.Define(engine.Info{
	ID: "reversi", Name: "Reversi", Version: "1",
	MinSeats: 2, MaxSeats: 2,
	Sides:    []engine.Side{{Color: colors[0]}, {Color: colors[1]}},
	Strategy: engine.NewStrategy(choose),
	Rules:    rules,
	TextView: engine.NewTextView(describe),
	Notation: engine.NewNotation(writeMove, readMove),
}, func(*engine.Step, engine.Setup) *state { return &state{Position: opening} })

var colors = [2]string{"black", "white"}

const (
	pass = "pass"

	codePassNotAllowed = "ACTION_PASS_NOT_ALLOWED"
	reasonNormal       = "normal"
)

type action struct {
	Move string `json:"move"` // a square, or "pass"
}

type state struct {
	Position  position `json:"position"`
	MoveCount int      `json:"moveCount"` // passes included
	LastMove  *played  `json:"lastMove"`
}

func (s *state) onTurn() int { return s.MoveCount % 2 }

func (s *state) Turn() engine.Turn { return engine.TurnOf(s.onTurn()) }

func (s *state) Legal(int) (actions []action) {
	moves := s.Position.moves()
	if moves == 0 {
		return []action{{pass}}
	}
	for square := range moves.each() {
		actions = append(actions, action{square.name()})
	}
	return actions
}

func (s *state) Apply(step *engine.Step, seat int, a action) error {
	move := strings.ToLower(a.Move)
	next, err := s.Position.after(move)
	if err != nil {
		return err
	}
	flipped := s.Position.Theirs & next.Theirs
	s.Position, s.LastMove = next, &played{Move: move, Color: colors[seat], Flipped: flipped.names()}
	s.MoveCount++

	step.Show(action{move})
	step.Attach(applied{s.LastMove, s.discs()})
	if next.over() {
		step.Finish(s.result())
	}
	return nil
}

var squareName = regexp.MustCompile(`^[a-z]\d\d?$`)

// after returns the position that follows a move in lower case, or its rejection.
func (p position) after(move string) (position, error) {
	switch {
	case move == pass && p.moves() != 0:
		return p, engine.Reject(codePassNotAllowed, "you may pass only when you have no move")
	case move == pass:
		return p.pass(), nil
	case !squareName.MatchString(move):
		return p, engine.Reject(engine.CodeInvalid, `move must be a square such as "c4", or "pass", not %.16q`, move)
	case len(move) > 2 || move[0] > 'h' || move[1] < '1' || move[1] > '8':
		return p, engine.Reject(engine.CodeOutOfRange, "%s is off the board, which runs from a1 to h8", move)
	}
	square := squareAt(int(move[0]-'a'), int(move[1]-'1'))
	switch {
	case p.empty()&square == 0:
		return p, engine.Reject(engine.CodeCellOccupied, "%s is taken", move)
	case p.flips(square) == 0:
		return p, engine.Reject(engine.CodeIllegal, "%s turns no disc over", move)
	}
	return p.play(square), nil
}

func (s *state) result() engine.Result {
	discs := s.discs()
	result := engine.Result{Reason: reasonNormal, Scores: []int{discs.Black, discs.White}}
	switch {
	case discs.Black > discs.White:
		result.Winners = []int{0}
	case discs.White > discs.Black:
		result.Winners = []int{1}
	}
	return result
}
