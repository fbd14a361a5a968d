// Package rps is rock, paper, scissors over several rounds. A player commits to a
// move by its hash and reveals it later, and earns a bonus for predicting the
// opponent's.
package rps

import (
	"time"

	"github.com/parlor/parlor/engine"
)

// Game is rock, paper, scissors. Its record is closed, as predictions stay private.
var Game = engine.Define(engine.Info{
	ID: "rps", Name: "Rock, paper, scissors", Version: "1",
	MinSeats: 2, MaxSeats: 2,
	ClosedRecord: true,
	Strategy:     engine.NewStrategy(exploitHabits),
	Options: []engine.Option{
		{Name: "commitSec", Description: "Time to commit or throw", Default: 30, Min: 0.01, Max: 3600},
		{Name: "revealSec", Description: "Time to reveal", Default: 15, Min: 0.01, Max: 3600},
		{Name: "intervalSec", Description: "Pause between rounds", Default: 5, Max: 3600},
		{Name: "winScore", Description: "Score that ends the match", Default: 4, Min: 1, Max: 2 * roundLimit, Integer: true},
		{Name: "maxRounds", Description: "Rounds after which the higher score wins", Default: 12, Min: 1, Max: roundLimit, Integer: true},
	},
	Rules:    rules,
	TextView: engine.NewTextView(describe),
	Notation: engine.NewNotation(writeMove, readMove),
	Narrator: engine.NewNarrator(narrate),
}, start)

// roundLimit keeps the view, which lists every round, under 64 KiB whatever the salts.
const roundLimit = 40

const (
	phaseCommit   = "commit"
	phaseReveal   = "reveal"
	phaseInterval = "interval"
	phaseFinished = "finished"
)

// scoreboard is the part of the state that everyone sees.
type scoreboard struct {
	Phase string `json:"phase"`
	// Round counts from 1, and moves on when the interval ends.
	Round     int     `json:"round"`
	WinScore  int     `json:"winScore"`
	MaxRounds int     `json:"maxRounds"`
	Scores    [2]int  `json:"scores"`
	Wins      [2]int  `json:"wins"`
	Rounds    []round `json:"rounds"`
}

type state struct {
	scoreboard
	// Times is the length of each phase.
	Times map[string]time.Duration `json:"times"`
	// Hands is the round in progress.
	Hands [2]hand `json:"hands"`
	// Predictions is by seat, then by resolved round.
	Predictions [2][]move `json:"predictions"`
}

func start(_ *engine.Step, setup engine.Setup) *state {
	options := setup.Options
	return &state{
		scoreboard: scoreboard{
			Phase: phaseCommit, Round: 1, Rounds: []round{},
			WinScore: options.Int("winScore"), MaxRounds: options.Int("maxRounds"),
		},
		Times: map[string]time.Duration{
			phaseCommit:   options.Duration("commitSec"),
			phaseReveal:   options.Duration("revealSec"),
			phaseInterval: options.Duration("intervalSec"),
		},
		Predictions: [2][]move{{}, {}},
	}
}

func (s *state) Turn() engine.Turn {
	return engine.Turn{Seats: s.awaited(), Phase: s.Phase, Time: s.Times[s.Phase]}
}

// awaited lists the seats that have yet to act in this phase.
func (s *state) awaited() (seats []int) {
	for seat, h := range s.Hands {
		if s.Phase == phaseCommit && !h.committed() && !h.CommitTimeout ||
			s.Phase == phaseReveal && !h.revealed() && !h.RevealTimeout {
			seats = append(seats, seat)
		}
	}
	return seats
}

// Legal cannot list a reveal: only the player knows what is behind its hash.
func (s *state) Legal(int) (actions []action) {
	if s.Phase == phaseCommit {
		for _, m := range moves {
			actions = append(actions, action{Type: typeThrow, Move: m})
		}
	}
	return actions
}

func (s *state) Apply(step *engine.Step, seat int, a action) error {
	if err := a.checkPhase(s.Phase); err != nil {
		return err
	}
	if err := a.checkFields(); err != nil {
		return err
	}
	switch h := &s.Hands[seat]; a.Type {
	case typeCommit:
		*h = committedHand(a.Hash, a.prediction(), stamp(step))
	case typeThrow:
		*h = thrownHand(a.Move, a.prediction(), stamp(step), step.Rand())
	case typeReveal:
		h.reveal(a.Move, a.Salt, stamp(step))
	}
	// Show the phase as the action's type, so that the opponent cannot tell a throw
	// from a commit.
	step.Show(action{Type: s.Phase})
	step.Attach(map[string]int{"round": s.Round})
	s.advance(step)
	return nil
}

func (s *state) OutOfTurn(_ int, a action) error { return a.checkPhase(s.Phase) }

func (s *state) Timeout(step *engine.Step, late []int) {
	for _, seat := range late {
		s.Hands[seat].CommitTimeout = s.Phase == phaseCommit
		s.Hands[seat].RevealTimeout = s.Phase == phaseReveal
	}
	s.advance(step)
}

// advance moves on from commit to reveal, and from reveal to scoring, as soon as no
// seat has yet to act in the phase.
func (s *state) advance(step *engine.Step) {
	if s.Phase == phaseCommit && len(s.awaited()) == 0 {
		for seat := range s.Hands {
			if h := &s.Hands[seat]; h.thrown() {
				h.RevealedAt = stamp(step)
			}
		}
		if s.Hands[0].committed() && s.Hands[1].committed() {
			s.Phase = phaseReveal
		}
	}
	if len(s.awaited()) == 0 {
		s.resolve(step)
	}
}

func (s *state) Resume(*engine.Step) {
	s.Phase = phaseCommit
	s.Round++
}

func (s *state) Forfeit(result engine.Result) engine.Result { return s.conclude(result) }

// conclude ends play, and adds the scores and round counts to a result.
func (s *state) conclude(result engine.Result) engine.Result {
	s.Phase = phaseFinished
	result.Scores = s.Scores[:]
	result.Extra = map[string]any{"wins": s.Wins, "roundsPlayed": len(s.Rounds)}
	return result
}

func stamp(step *engine.Step) string { return step.Now().UTC().Format("2006-01-02T15:04:05.000Z") }
