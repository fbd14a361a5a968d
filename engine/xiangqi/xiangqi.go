// Package xiangqi is Chinese chess, under the Asian rules for perpetual check and chase.
package xiangqi

import (
	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/internal/piecemove"
)

// Game is xiangqi. Seat 0 plays red, and moves first unless the option "fen" says otherwise.
var Game = define("2", rules, startForbiddingChases, version1)

var version1 = define("1", rules+"\nThis match is played under version 1 of the rules, in which a perpetual chase is a draw.\n", start)

func define(version, rules string, start func(*engine.Step, engine.Setup) *state, earlier ...engine.Game) engine.Game {
	return engine.Define(engine.Info{
		ID: "chinese_chess", Name: "Chinese chess", Version: version, Earlier: earlier,
		MinSeats: 2, MaxSeats: 2,
		Sides:       []engine.Side{{Color: colors[red]}, {Color: colors[black]}},
		Strategy:    engine.NewStrategy(lookAhead),
		Rules:       rules,
		TextView:    engine.NewTextView(describe),
		Notation:    engine.NewNotation(writeMove, readMove),
		TextOptions: []engine.TextOption{fenOption},
	}, start)
}

func startForbiddingChases(step *engine.Step, setup engine.Setup) *state {
	s := start(step, setup)
	s.ForbidsChasing = true
	return s
}

var (
	colors   = [2]string{red: "red", black: "black"}
	notation = piecemove.Notation{Files: files, Ranks: ranks}
)

type state struct {
	Board     board   `json:"board"`
	MoveCount int     `json:"moveCount"`
	LastMove  *played `json:"lastMove"`
	// History has each position since the last capture, the current one included. It
	// serves the repetition rule, and no position from before a capture can occur
	// again.
	History []visit `json:"history"`
	// QuietBefore is the plies without a capture that came before History, as a FEN gave them.
	QuietBefore int `json:"quietBefore,omitempty"`
	// BeforeCapture is the board before the capture with which History begins, if it does.
	// That capture may be the first move of a chase.
	BeforeCapture string `json:"beforeCapture,omitempty"`
	// ForbidsChasing is false under version 1 of the rules, and so in any state that it saved.
	ForbidsChasing bool `json:"forbidsChasing,omitempty"`
}

type visit struct {
	Board string `json:"board"`
	// Check reports that the move that led here gave check.
	Check bool `json:"check,omitempty"`
}

func newState(b board) *state {
	s := &state{Board: b}
	s.remember()
	return s
}

func (s *state) remember() {
	s.History = append(s.History, visit{Board: s.Board.String(), Check: s.Board.inCheck(s.onTurn())})
}

func (s *state) current() visit { return s.History[len(s.History)-1] }

// quietPlies is the number of plies since a capture.
func (s *state) quietPlies() int { return s.QuietBefore + len(s.History) - 1 }

func (s *state) onTurn() int { return s.MoveCount % 2 }

func (s *state) Turn() engine.Turn { return engine.TurnOf(s.onTurn()) }

func (s *state) Legal(seat int) (actions []piecemove.Action) {
	for m := range s.Board.moves(seat) {
		actions = append(actions, notation.Encode(m))
	}
	return actions
}

func (s *state) Apply(step *engine.Step, seat int, a piecemove.Action) error {
	m, err := notation.Decode(a)
	if err != nil {
		return err
	}
	if err := s.Board.checkMove(seat, m); err != nil {
		return err
	}
	if s.Board.at(m.To) != none {
		s.BeforeCapture = s.current().Board
		s.History, s.QuietBefore = nil, 0
	}
	s.LastMove = &played{Action: notation.Encode(m), Piece: names[s.Board.at(m.From)], Captured: names[s.Board.at(m.To)]}
	s.Board = s.Board.after(m)
	s.MoveCount++
	s.remember()

	step.Show(s.LastMove.Action)
	step.Attach(applied{UCI: s.LastMove.Move, FEN: s.fen()})
	if result, over := s.ending(seat); over {
		step.Finish(result)
	}
	return nil
}

// checkMove returns a rejection if the move is illegal.
func (b *board) checkMove(seat int, m piecemove.Move) error {
	if err := notation.CheckEnds(m, seat, b.owner); err != nil {
		return err
	}
	if !b.reaches(m.From, m.To) {
		return engine.Reject(engine.CodeIllegal, "%s is not possible: %s", notation.UCI(m), movementRules[b.at(m.From).kind()])
	}
	if b.exposes(seat, m) {
		return engine.Reject(engine.CodeIllegal, "%s leaves your general in check, or facing the other", notation.UCI(m))
	}
	return nil
}
