// Package game is 21 Questions: one seat thinks of something, and the other asks
// yes-or-no questions to find out what.
package game

import (
	_ "embed" // for the renderer
	"slices"

	"github.com/parlor/parlor/engine"
)

//go:embed renderer.js
var renderer string

// Game is 21 Questions.
var Game = engine.Define(engine.Info{
	ID: "twenty_one_questions", Name: "21 Questions", Version: "1",
	MinSeats: 2, MaxSeats: 2,
	Sides: []engine.Side{{Role: "answerer"}, {Role: "guesser"}},
	// Max keeps the view under its limit of 64 KiB, even if every question is as long
	// as allowed.
	Options:  []engine.Option{{Name: "questions", Description: "Questions and guesses in all.", Default: 21, Min: 1, Max: 40, Integer: true}},
	Renderer: renderer,
	Rules:    rules,
	TextView: engine.NewTextView(describe),
	Notation: engine.NewNotation(writeMove, readMove),
}, func(_ *engine.Step, setup engine.Setup) *state {
	return &state{Limit: setup.Options.Int("questions"), History: []exchange{}}
})

const answerer, guesser = 0, 1

// The types of action. All but guess also name a phase.
const think, ask, guess, answer = "think", "ask", "guess", "answer"

var answers = []string{"yes", "no", "unsure"}

type action struct {
	Type string `json:"type"`
	Text string `json:"text"`
}

// exchange is a question or a guess, with its answer once there is one.
type exchange struct {
	action
	Answer string `json:"answer,omitempty"`
}

type state struct {
	Limit   int        `json:"limit"`
	History []exchange `json:"history"`
	Secret  string     `json:"secret,omitempty"`
	Over    bool       `json:"over,omitempty"`
}

func (s *state) Turn() engine.Turn {
	switch {
	case s.Secret == "":
		return engine.Turn{Seats: []int{answerer}, Phase: think}
	case len(s.History) > 0 && s.last().Answer == "":
		return engine.Turn{Seats: []int{answerer}, Phase: answer}
	default:
		return engine.Turn{Seats: []int{guesser}, Phase: ask}
	}
}

func (s *state) last() *exchange { return &s.History[len(s.History)-1] }

// Legal cannot list all texts, so it gives examples.
func (s *state) Legal(int) []action {
	switch s.Turn().Phase {
	case think:
		return actions(think, things)
	case answer:
		return actions(answer, answers)
	default:
		return append(actions(ask, questions), actions(guess, things)...)
	}
}

func (s *state) Apply(step *engine.Step, _ int, a action) (err error) {
	if phase := s.Turn().Phase; a.Type != phase && (a.Type != guess || phase != ask) {
		return engine.Reject(engine.CodeUnsupported, "it is time to %s, not to %.20q", phase, a.Type)
	}
	a.Text, err = checkText(a)
	if err != nil {
		return err
	}
	switch a.Type {
	case think:
		s.Secret = a.Text
		step.Show(map[string]string{"type": think})
		return nil
	case ask:
		s.History = append(s.History, exchange{action: a})
	case answer:
		s.last().Answer = a.Text
	case guess:
		s.History = append(s.History, exchange{a, "no"})
		if essence(a.Text) == essence(s.Secret) {
			s.last().Answer = "yes"
			s.finish(step, engine.Win(guesser, "guessed"))
		}
	}
	step.Show(a)
	if !s.Over && len(s.History) == s.Limit && s.last().Answer != "" {
		s.finish(step, engine.Win(answerer, "not_guessed"))
	}
	return nil
}

func (s *state) finish(step *engine.Step, result engine.Result) {
	s.Over = true
	step.Finish(result)
}

// Forfeit shows the secret also when somebody gives up or runs out of time.
func (s *state) Forfeit(result engine.Result) engine.Result {
	s.Over = true
	return result
}

func (s *state) View() any { return s.SeatView(guesser) }

func (s *state) SeatView(seat int) any {
	seen := *s
	if seat != answerer && !s.Over {
		seen.Secret = ""
	}
	return seen
}

// Disguise replaces the secret with another that no guess has ruled out.
func (s *state) Disguise(step *engine.Step, viewer int) {
	possible := slices.DeleteFunc(slices.Clone(things), func(thing string) bool {
		return slices.ContainsFunc(s.History, func(e exchange) bool { return e.Type == guess && essence(e.Text) == essence(thing) })
	})
	if viewer != answerer && s.Secret != "" && !s.Over && len(possible) > 0 {
		s.Secret = possible[step.Rand().IntN(len(possible))]
	}
}
