package holdem

import (
	"slices"

	"github.com/parlor/parlor/engine/internal/cards"
)

// outcome is how a hand ended.
type outcome struct {
	HandNumber int          `json:"handNumber"`
	Community  []cards.Card `json:"community"`
	Shown      []shownHand  `json:"shown"`
	Pots       []pot        `json:"pots"`     // the main pot first
	Returned   *payment     `json:"returned"` // an uncalled bet
	Net        []int        `json:"net"`      // by seat: chips won less chips put in
}

type shownHand struct {
	Seat     int          `json:"seat"`
	Cards    []cards.Card `json:"cards"`
	Category string       `json:"category"`
}

// pot is the main pot or a side pot. Its lists of seats run clockwise from the left
// of the button.
type pot struct {
	Amount   int       `json:"amount"`
	Eligible []int     `json:"eligible"`
	Winners  []payment `json:"winners"`
}

type payment struct {
	Seat   int `json:"seat"`
	Amount int `json:"amount"`
}

// settle pays out the hand and records it as the last.
func (s *state) settle() {
	o := &outcome{HandNumber: s.HandNumber, Community: s.Community, Shown: []shownHand{}}
	o.Returned = s.returnUncalled()
	o.Pots = s.pots()

	strengths := make([]strength, len(s.Players))
	showdown := s.count((*player).inHand) > 1
	for seat := range s.Players {
		p := &s.Players[seat]
		p.Shown = showdown && p.inHand()
		if p.Shown {
			strengths[seat] = evaluate(p.Hole, s.Community)
			o.Shown = append(o.Shown, shownHand{seat, p.Hole, strengths[seat].category().String()})
		}
		o.Net = append(o.Net, -p.Committed)
		p.Committed, p.Bet = 0, 0
	}
	for i := range o.Pots {
		o.Pots[i].award(strengths)
		for _, won := range o.Pots[i].Winners {
			s.Players[won.Seat].Stack += won.Amount
			o.Net[won.Seat] += won.Amount
		}
	}
	for seat := range s.Winnings {
		s.Winnings[seat] += o.Net[seat]
	}
	s.LastHand, s.ToAct, s.CurrentBet = o, nobody, 0
}

// returnUncalled gives back what one seat put in beyond every other.
func (s *state) returnUncalled() *payment {
	top, matched := 0, 0
	for seat := 1; seat < len(s.Players); seat++ {
		lower := seat
		if s.Players[seat].Committed > s.Players[top].Committed {
			lower, top = top, seat
		}
		matched = max(matched, s.Players[lower].Committed)
	}
	p := &s.Players[top]
	excess := p.Committed - matched
	if excess == 0 {
		return nil
	}
	p.Stack, p.Committed = p.Stack+excess, matched
	return &payment{top, excess}
}

// pots divides the chips into the main pot and side pots. A pot is capped at each
// different total that a seat still in the hand has put in.
func (s *state) pots() (pots []pot) {
	var levels []int
	for _, p := range s.Players {
		if p.inHand() {
			levels = append(levels, p.Committed)
		}
	}
	slices.Sort(levels)
	floor := 0
	for _, level := range slices.Compact(levels) {
		var layer pot
		for i := range s.Players {
			seat := (s.Button + 1 + i) % len(s.Players)
			p := &s.Players[seat]
			layer.Amount += max(0, min(p.Committed, level)-floor)
			if p.inHand() && p.Committed >= level {
				layer.Eligible = append(layer.Eligible, seat)
			}
		}
		pots, floor = append(pots, layer), level
	}
	return pots
}

// award splits the pot among the best hands. Chips that do not divide evenly go one
// each to the winners nearest the left of the button.
func (p *pot) award(strengths []strength) {
	var best strength
	for _, seat := range p.Eligible {
		best = max(best, strengths[seat])
	}
	winners := slices.DeleteFunc(slices.Clone(p.Eligible), func(seat int) bool { return strengths[seat] < best })
	for i, seat := range winners {
		share := p.Amount / len(winners)
		if i < p.Amount%len(winners) {
			share++
		}
		p.Winners = append(p.Winners, payment{seat, share})
	}
}
