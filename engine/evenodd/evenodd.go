// Package evenodd is a bet on the parity of a number from 1 to 10, which is drawn
// once both players have chosen in secret.
package evenodd

import (
	"slices"
	"time"

	"github.com/parlor/parlor/engine"
)

// Game is even or odd.
var Game = engine.Define(engine.Info{
	ID: "even_odd", Name: "Even or odd", Version: "1",
	MinSeats: 2, MaxSeats: 2,
	ReadySec: 5,
	Options: []engine.Option{
		{Name: "retries", Description: "How often a missed choice is called again", Default: 3, Max: 10, Integer: true},
		{Name: "retryDelaySec", Description: "Pause before a choice is called again", Default: 2, Max: 3600},
	},
	Rules:    rules,
	TextView: engine.NewTextView(describe),
	Notation: engine.NewNotation(writeMove, nil),
	Narrator: engine.NewNarrator(narrate),
}, func(_ *engine.Step, setup engine.Setup) *state {
	return &state{
		Players:    [2]string(setup.Players),
		Retries:    setup.Options.Int("retries"),
		RetryDelay: setup.Options.Duration("retryDelaySec"),
		Phase:      phaseChoose,
	}
})

const (
	phaseChoose   = "choose"
	phaseRetry    = "retry"
	phaseFinished = "finished"
)

// parities names the parity of n at index n%2.
var parities = []string{"even", "odd"}

type action struct {
	Choice string `json:"choice"`
}

type state struct {
	Players    [2]string     `json:"players"`
	Retries    int           `json:"retries"`
	RetryDelay time.Duration `json:"retryDelay"`

	Phase   string     `json:"phase"`
	Choices [2]*string `json:"choices"`
	Misses  [2]int     `json:"misses"`
	// Number and Parity are nil until the number is drawn. After a forfeit they stay
	// nil.
	Number *int    `json:"number"`
	Parity *string `json:"parity"`
}

func (s *state) Turn() engine.Turn {
	if s.Phase == phaseRetry {
		return engine.Turn{Phase: phaseRetry, Time: s.RetryDelay}
	}
	turn := engine.Turn{Phase: phaseChoose}
	for seat, choice := range s.Choices {
		if choice == nil {
			turn.Seats = append(turn.Seats, seat)
		}
	}
	return turn
}

func (s *state) Legal(int) []action { return []action{{parities[0]}, {parities[1]}} }

func (s *state) Apply(step *engine.Step, seat int, a action) error {
	if !slices.Contains(parities, a.Choice) {
		return engine.Reject(engine.CodeInvalid, `choice must be "even" or "odd", not %.20q`, a.Choice)
	}
	s.Choices[seat] = &a.Choice
	if s.Choices[1-seat] != nil {
		s.Number = new(1 + step.Rand().IntN(10))
		s.Parity = &parities[*s.Number%2]
		step.Finish(s.verdict())
	}
	return nil
}

// miss is the announcement of a deadline that passed with no choice.
type miss struct {
	MissedSeat     int    `json:"missedSeat"`
	MissedPlayerID string `json:"missedPlayerId"`
	// RetryCount counts the retries granted so far, the coming one included.
	RetryCount int  `json:"retryCount"`
	MaxRetries int  `json:"maxRetries"`
	WillRetry  bool `json:"willRetry"`
}

func (s *state) Timeout(step *engine.Step, late []int) {
	var losers []int
	for _, seat := range late {
		s.Misses[seat]++
		if s.Misses[seat] > s.Retries {
			losers = append(losers, seat)
		}
	}
	for _, seat := range late {
		step.Announce("choice_missed", miss{seat, s.Players[seat], min(s.Misses[seat], s.Retries), s.Retries, losers == nil})
	}
	switch {
	case len(losers) == 2:
		step.Finish(s.Forfeit(engine.Forfeit(2, losers, "double_forfeit")))
	case len(losers) == 1:
		step.Finish(s.Forfeit(engine.Forfeit(2, losers, engine.ReasonTimeout)))
	case s.RetryDelay > 0:
		s.Phase = phaseRetry
	}
}

func (s *state) Resume(*engine.Step) { s.Phase = phaseChoose }

type view struct {
	Phase       string     `json:"phase"`
	Chosen      [2]bool    `json:"chosen"`
	Misses      [2]int     `json:"misses"`
	MaxRetries  int        `json:"maxRetries"`
	Choices     [2]*string `json:"choices"`
	DrawnNumber *int       `json:"drawnNumber"`
	Parity      *string    `json:"numberParity"`
}

func (s *state) View() any {
	v := view{
		Phase: s.Phase, Chosen: [2]bool{s.Choices[0] != nil, s.Choices[1] != nil},
		Misses: s.Misses, MaxRetries: s.Retries, DrawnNumber: s.Number, Parity: s.Parity,
	}
	if s.Phase == phaseFinished {
		v.Choices = s.Choices
	}
	return v
}

func (s *state) SeatView(seat int) any { return map[string]*string{"choice": s.Choices[seat]} }

func (s *state) Disguise(step *engine.Step, viewer int) {
	for seat, choice := range s.Choices {
		if seat != viewer && choice != nil && s.Phase != phaseFinished {
			s.Choices[seat] = &parities[step.Rand().IntN(2)]
		}
	}
}
