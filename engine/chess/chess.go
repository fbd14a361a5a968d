// Package chess is chess by the FIDE laws, except that every draw is automatic.
package chess

import (
	"cmp"
	"slices"

	lib "github.com/corentings/chess/v2"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/internal/piecemove"
)

// Game is chess. Seat 0 plays white, and moves first unless the option "fen" says otherwise.
var Game = define("2", rules, startWeighingMaterial, version1)

var version1 = define("1", rules+"\nThis match is played under version 1 of the rules, in which only a bare king cannot win on time.\n", startState)

func define(version, rules string, start func(*engine.Step, engine.Setup) *state, earlier ...engine.Game) engine.Game {
	return engine.Define(engine.Info{
		ID: "chess", Name: "Chess", Version: version, Earlier: earlier,
		MinSeats: 2, MaxSeats: 2,
		Sides:       []engine.Side{{Color: colors[0]}, {Color: colors[1]}},
		Strategy:    engine.NewStrategy(lookAhead),
		Rules:       rules,
		TextView:    engine.NewTextView(describe),
		Notation:    engine.NewNotation(writeMove, readMove),
		Narrator:    engine.NewNarrator(narrate),
		TextOptions: []engine.TextOption{fenOption},
	}, start)
}

func startWeighingMaterial(step *engine.Step, setup engine.Setup) *state {
	s := startState(step, setup)
	s.WeighsMaterial = true
	return s
}

var (
	colors   = [2]string{"white", "black"}
	notation = piecemove.Notation{Files: 8, Ranks: 8, Promotions: "qrbn"}
)

type state struct {
	Position position `json:"position"`
	Check    bool     `json:"check"`
	LastMove *played  `json:"lastMove"`
	// History identifies each position since the last capture or pawn move, the
	// current one included. It serves the repetition rule, and no position from
	// before such a move can occur again.
	History []string `json:"history"`
	// WeighsMaterial reports that a win on time takes material that could mate. It is false
	// under version 1 of the rules, and so in any state that it saved: there any piece will do.
	WeighsMaterial bool `json:"weighsMaterial,omitempty"`
}

func newState(p position) *state { return &state{Position: p, History: []string{p.identity()}} }

func (s *state) Turn() engine.Turn { return engine.TurnOf(s.Position.onTurn()) }

func (s *state) Legal(int) []piecemove.Action {
	moves := s.Position.moves()
	actions := make([]piecemove.Action, len(moves))
	for i, m := range moves {
		actions[i] = notation.Encode(m)
	}
	return actions
}

func (s *state) Apply(step *engine.Step, seat int, a piecemove.Action) error {
	m, err := s.legalMove(seat, a)
	if err != nil {
		return err
	}
	tagged := s.Position.tagged(m)
	s.LastMove = s.Position.describe(m, tagged)
	s.Position, s.Check = s.Position.play(tagged), tagged.HasTag(lib.Check)
	if s.Position.quietPlies() == 0 {
		s.History = nil
	}
	s.History = append(s.History, s.Position.identity())

	step.Show(&s.LastMove.Action)
	step.Attach(&applied{UCI: s.LastMove.Move, SAN: s.LastMove.SAN, FEN: s.Position.fen()})
	if result, over := s.ending(seat); over {
		step.Finish(result)
	}
	return nil
}

// legalMove returns the move that an action stands for, or its rejection.
func (s *state) legalMove(seat int, a piecemove.Action) (piecemove.Move, error) {
	m, err := notation.Decode(a)
	if err != nil {
		return m, err
	}
	if err := notation.CheckEnds(m, seat, s.Position.owner); err != nil {
		return m, err
	}
	piece := s.Position.at(m.From).Type()
	switch {
	case piece == lib.Pawn && (m.To.Y == 0 || m.To.Y == 7):
		m.Promotion = cmp.Or(m.Promotion, "q")
	case len(a.Move) > len("e2e4"):
		return m, engine.Reject(engine.CodeIllegal, "%s names a promotion, but takes no pawn to the last rank", a.Move)
	default:
		m.Promotion = "" // many boards send a promotion field with every move
	}
	if slices.Contains(s.Position.moves(), m) {
		return m, nil
	}
	hint := ""
	if s.Check {
		hint = "; you are in check"
	}
	return m, engine.Reject(engine.CodeIllegal, "the %s on %s has no legal move to %s%s",
		kinds[piece], notation.Square(m.From), notation.Square(m.To), hint)
}

var kinds = [...]string{
	lib.King: "king", lib.Queen: "queen", lib.Rook: "rook", lib.Bishop: "bishop", lib.Knight: "knight", lib.Pawn: "pawn",
}
