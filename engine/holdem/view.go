package holdem

import (
	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/internal/cards"
)

// chips is the part of the view that also goes out with each move.
type chips struct {
	Pot    int   `json:"pot"` // the bets of this street included
	Stacks []int `json:"stacks"`
	Bets   []int `json:"bets"`
}

type view struct {
	terms
	positions
	chips
	Phase      string       `json:"phase"`
	Community  []cards.Card `json:"community"`
	CurrentBet int          `json:"currentBet"`
	Statuses   []string     `json:"statuses"`
	Winnings   []int        `json:"winnings,omitempty"`
	LastAction *move        `json:"lastAction"`
	LastHand   *outcome     `json:"lastHand"`
}

type dealt struct {
	Hand []cards.Card `json:"hand"`
}

type streetDealt struct {
	Street    string       `json:"street"`
	Community []cards.Card `json:"community"`
}

type seatView struct {
	dealt
	ToCall int       `json:"toCall"`
	Range  *betRange `json:"range"`
}

func (s *state) chips() chips {
	c := chips{Stacks: s.stacks(), Bets: make([]int, len(s.Players))}
	for seat, p := range s.Players {
		c.Pot += p.Committed
		c.Bets[seat] = p.Bet
	}
	return c
}

func (p *player) status() string {
	switch {
	case p.Folded:
		return "folded"
	case p.hasChips():
		return "active"
	case p.Committed > 0:
		return "all_in"
	default:
		return "out"
	}
}

func (s *state) View() any {
	v := view{
		terms: s.terms, positions: s.positions, chips: s.chips(),
		Phase: s.phase(), Community: s.Community, CurrentBet: s.price(),
		Statuses: make([]string, len(s.Players)), Winnings: s.Winnings, LastAction: s.LastAction, LastHand: s.LastHand,
	}
	for seat, p := range s.Players {
		v.Statuses[seat] = p.status()
	}
	return v
}

func (s *state) SeatView(seat int) any {
	p := &s.Players[seat]
	v := seatView{dealt: dealt{p.Hole}}
	if seat == s.ToAct {
		v.ToCall = s.toCall(p)
		v.Range, _ = s.raiseRange(p)
	}
	return v
}

// Disguise shuffles the deck together with the hands that the viewer has not seen,
// folded ones too.
func (s *state) Disguise(step *engine.Step, viewer int) {
	unseen := [][]cards.Card{s.Deck}
	for seat, p := range s.Players {
		if seat != viewer && !p.Shown {
			unseen = append(unseen, p.Hole)
		}
	}
	cards.Redeal(step.Rand(), unseen...)
}
