// Package holdem is no-limit Texas hold'em.
package holdem

import (
	"slices"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/internal/cards"
)

// Game is a set number of hands of no-limit hold'em for two to six. Seat 0 has
// the first button.
var Game = engine.Define(engine.Info{
	ID: "texas_holdem", Name: "Texas hold'em", Version: "1",
	MinSeats: 2, MaxSeats: 6,
	Options: []engine.Option{
		{Name: "stack", Description: "Chips that each seat starts with", Default: 1000, Min: 1, Max: maxChips, Integer: true},
		{Name: "smallBlind", Description: "The small blind; at most the big blind is posted", Default: 5, Min: 1, Max: maxChips, Integer: true},
		{Name: "bigBlind", Description: "The big blind and the smallest bet", Default: 10, Min: 1, Max: maxChips, Integer: true},
		{Name: "hands", Description: "Hands to play, unless one seat wins every chip first", Default: 20, Min: 1, Max: 1000, Integer: true},
		{Name: "resetStacks", Description: "1 starts every hand with full stacks, and scores the chips won or lost", Max: 1, Integer: true},
	},
	Strategy: engine.NewStrategy(playTheOdds),
	Rules:    rules,
	TextView: engine.NewTextView(describe),
	Notation: engine.NewNotation(writeMove, readMove),
	Narrator: engine.NewNarrator(narrate),
}, start)

// maxChips keeps the chips of a full table within 32 bits.
const maxChips = 100_000_000

// nobody is the value of a seat number that names no seat.
const nobody = -1

type player struct {
	Stack     int          `json:"stack"`
	Hole      []cards.Card `json:"hole"`      // empty for a seat that is out of chips
	Committed int          `json:"committed"` // in this hand
	Bet       int          `json:"bet"`       // the part of Committed from this street
	Acted     bool         `json:"acted"`     // on this street
	Folded    bool         `json:"folded"`
	Shown     bool         `json:"shown"`
}

func (p *player) hasChips() bool { return p.Stack > 0 }
func (p *player) inHand() bool   { return len(p.Hole) > 0 && !p.Folded }
func (p *player) canBet() bool   { return p.inHand() && p.hasChips() }

// betUpTo brings the seat's bet to the total, or as near as its stack allows.
func (p *player) betUpTo(total int) {
	chips := min(total-p.Bet, p.Stack)
	p.Stack -= chips
	p.Bet += chips
	p.Committed += chips
}

// terms holds the options that stay fixed for the whole match.
type terms struct {
	SmallBlind int `json:"smallBlind"`
	BigBlind   int `json:"bigBlind"`
	Hands      int `json:"hands"`
}

// positions holds the number of a hand, from 1, and the seats that have the button
// and the blinds in it.
type positions struct {
	HandNumber     int `json:"handNumber"`
	Button         int `json:"button"`
	SmallBlindSeat int `json:"smallBlindSeat"`
	BigBlindSeat   int `json:"bigBlindSeat"`
}

type state struct {
	terms
	positions
	Players   []player     `json:"players"`
	Deck      []cards.Card `json:"deck"`
	Community []cards.Card `json:"community"`
	// DealsToAll reports that cards are drawn for seats that are out too, so that the seed
	// alone decides everybody's cards.
	DealsToAll bool `json:"dealsToAll,omitempty"`
	// ResetTo is the stack that every hand begins with, and Winnings holds each seat's net
	// chips over the finished hands. Both are set only if stacks are reset.
	ResetTo  int   `json:"resetTo,omitempty"`
	Winnings []int `json:"winnings,omitempty"`

	ToAct      int `json:"toAct"` // nobody, once the betting of the hand is over
	CurrentBet int `json:"currentBet"`
	MinRaise   int `json:"minRaise"` // the last full bet or raise of the street
	// Attended reports that a player has sent an action in this hand, which
	// proves that views have gone out since it was dealt.
	Attended bool `json:"attended"`

	LastAction *move    `json:"lastAction"`
	LastHand   *outcome `json:"lastHand"`
}

func start(step *engine.Step, setup engine.Setup) *state {
	bigBlind := setup.Options.Int("bigBlind")
	s := &state{
		terms:   terms{min(setup.Options.Int("smallBlind"), bigBlind), bigBlind, setup.Options.Int("hands")},
		Players: make([]player, len(setup.Players)),
	}
	for seat := range s.Players {
		s.Players[seat].Stack = setup.Options.Int("stack")
	}
	// A match of the first release lacks this option. It must replay with the cards that it
	// had, which were dealt only to seats with chips.
	reset, hasOption := setup.Options["resetStacks"]
	s.DealsToAll = hasOption
	if reset == 1 {
		s.ResetTo, s.Winnings = setup.Options.Int("stack"), make([]int, len(s.Players))
	}
	s.deal(step)
	return s
}

func (s *state) Turn() engine.Turn {
	if s.ToAct == nobody {
		return engine.Turn{Phase: s.phase()}
	}
	return engine.Turn{Seats: []int{s.ToAct}, Phase: s.phase()}
}

func (s *state) phase() string {
	switch {
	case s.LastHand != nil && s.LastHand.HandNumber == s.HandNumber:
		return "finished"
	case s.ToAct == nobody:
		return "settling"
	default:
		return s.street()
	}
}

func (s *state) street() string {
	return [...]string{0: "preflop", 3: "flop", 4: "turn", 5: "river"}[len(s.Community)]
}

// Forfeit folds the hand of the seat that gives up, so that the pot is in the scores.
func (s *state) Forfeit(result engine.Result) engine.Result {
	for _, seat := range result.Forfeited {
		if s.count((*player).inHand) > 1 { // the last seat in the hand has already won the pot
			s.Players[seat].Folded = true
		}
	}
	s.settle()
	result.Scores, result.Extra = s.scores(), s.summary()
	return result
}

// next returns the first seat to the left that passes the test, or nobody. The
// seat itself comes last.
func (s *state) next(seat int, test func(*player) bool) int {
	for range s.Players {
		seat = (seat + 1) % len(s.Players)
		if test(&s.Players[seat]) {
			return seat
		}
	}
	return nobody
}

func (s *state) count(test func(*player) bool) (n int) {
	for seat := range s.Players {
		if test(&s.Players[seat]) {
			n++
		}
	}
	return n
}

func (s *state) resetsStacks() bool { return s.ResetTo > 0 }

func (s *state) scores() []int {
	if s.resetsStacks() {
		return slices.Clone(s.Winnings)
	}
	return s.stacks()
}

func (s *state) stacks() []int {
	stacks := make([]int, len(s.Players))
	for seat, p := range s.Players {
		stacks[seat] = p.Stack
	}
	return stacks
}
