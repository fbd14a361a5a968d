// Package doudizhu is Dou Dizhu, in which a landlord races two farmers to shed
// every card.
package doudizhu

import (
	"slices"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/internal/cards"
)

// Game is one deal of Dou Dizhu for three, with bidding.
var Game = engine.Define(engine.Info{
	ID: "doudizhu", Name: "Dou Dizhu", Version: "1",
	MinSeats: seats, MaxSeats: seats,
	Strategy: engine.NewStrategy(shed),
	Rules:    rules,
	TextView: engine.NewTextView(describe),
	Notation: engine.NewNotation(writeMove, readMove),
	Narrator: engine.NewNarrator(narrate),
}, start)

const (
	seats    = 3
	handSize = 17
)

const codePassNotAllowed = "ACTION_PASS_NOT_ALLOWED"

// The types of action.
const (
	bid       = "bid"
	playCards = "play_cards"
	pass      = "pass"
)

type action struct {
	Type  string       `json:"type"`
	Score *int         `json:"score,omitempty"`
	Cards []cards.Card `json:"cards,omitempty"`
}

// move is an accepted action, as everyone sees it.
type move struct {
	Seat int `json:"seat"`
	action
	Combination string `json:"combination,omitempty"`
}

type state struct {
	Deal   int         `json:"deal"` // the number of this deal, from 1
	Hands  [seats]hand `json:"hands"`
	Bottom hand        `json:"bottom"`
	ToAct  int         `json:"toAct"`

	Bids     []move `json:"bids"` // includes passes
	Bid      int    `json:"bid"`
	Landlord *int   `json:"landlord"` // nil until the bidding ends

	Trick     []move      `json:"trick"` // the plays and passes since the latest lead
	Played    [seats]hand `json:"played"`
	Plays     [seats]int  `json:"plays"`
	Doublings int         `json:"doublings"`

	LastAction *move    `json:"lastAction"`
	Outcome    *outcome `json:"outcome"`
}

func start(step *engine.Step, _ engine.Setup) *state {
	s := &state{Trick: []move{}, Played: [seats]hand{{}, {}, {}}}
	s.deal(step)
	return s
}

func (s *state) deal(step *engine.Step) {
	deck := newDeck()
	cards.Shuffle(step.Rand(), deck)
	for seat := range s.Hands {
		s.Hands[seat] = cards.Draw(&deck, handSize)
		s.Hands[seat].sort()
	}
	s.Bottom = deck
	s.Bottom.sort()
	s.Deal++
	s.Bids, s.ToAct = []move{}, step.Rand().IntN(seats)
}

func (s *state) bidding() bool { return s.Landlord == nil }

func (s *state) phase() string {
	switch {
	case s.bidding():
		return "bidding"
	case s.Outcome == nil:
		return "playing"
	default:
		return "finished"
	}
}

func (s *state) Turn() engine.Turn { return engine.Turn{Seats: []int{s.ToAct}, Phase: s.phase()} }

func (s *state) Side(seat int) engine.Side {
	switch {
	case s.bidding():
		return engine.Side{Role: "bidder"}
	case seat == *s.Landlord:
		return engine.Side{Role: "landlord"}
	default:
		return engine.Side{Role: "farmer"}
	}
}

func (s *state) Legal(seat int) []action {
	if s.bidding() {
		return s.legalBids()
	}
	return s.legalPlays(seat)
}

// Fallback passes, or leads the lowest single.
func (s *state) Fallback(seat int) action {
	if s.bidding() || s.toBeat() != nil {
		return action{Type: pass}
	}
	return action{Type: playCards, Cards: slices.Clone(s.Hands[seat][:1])}
}

func (s *state) Apply(step *engine.Step, seat int, a action) error {
	var (
		m   move
		err error
	)
	switch a.Type {
	case bid:
		m, err = s.bid(seat, a.Score)
	case playCards:
		m, err = s.play(seat, a.Cards)
	case pass:
		m, err = s.pass(seat)
	default:
		err = engine.Reject(engine.CodeUnsupported, "type must be bid, play_cards or pass, not %.20q", a.Type)
	}
	if err != nil {
		return err
	}
	s.LastAction, s.ToAct = &m, (seat+1)%seats
	if s.bidding() {
		s.afterBid(step, m)
	} else {
		s.afterPlay(step, m)
	}
	step.Show(m.action)
	step.Attach(s.progress())
	return nil
}

func (s *state) pass(seat int) (move, error) {
	if !s.bidding() && s.toBeat() == nil {
		return move{}, engine.Reject(codePassNotAllowed, "you lead, so you must play cards")
	}
	return move{Seat: seat, action: action{Type: pass}}, nil
}
