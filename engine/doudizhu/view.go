package doudizhu

import (
	"slices"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/internal/cards"
)

type handCount struct {
	Seat  int `json:"seat"`
	Count int `json:"count"`
}

// progress is the part of the view that also goes out with each move.
type progress struct {
	HandCounts [seats]handCount `json:"handCounts"`
	LastAction *move            `json:"lastAction"`
}

type view struct {
	progress
	Phase    string        `json:"phase"`
	Deal     int           `json:"deal"`
	Bids     []move        `json:"bids"`
	Bid      int           `json:"bid"`
	Stake    int           `json:"stake"`
	Landlord *int          `json:"landlord"`
	Roles    [seats]string `json:"roles"`
	Bottom   hand          `json:"bottom"`
	Trick    []move        `json:"trick"`
	ToBeat   *move         `json:"toBeat"`
	Played   [seats]hand   `json:"played"`
	Outcome  *outcome      `json:"outcome"`
}

type seatView struct {
	Hand hand   `json:"hand"`
	Role string `json:"role"`
}

func (s *state) progress() progress {
	p := progress{LastAction: s.LastAction}
	for seat, held := range s.Hands {
		p.HandCounts[seat] = handCount{seat, len(held)}
	}
	return p
}

func (s *state) View() any {
	v := view{
		progress: s.progress(), Phase: s.phase(), Deal: s.Deal,
		Bids: s.Bids, Bid: s.Bid, Stake: s.stake(), Landlord: s.Landlord, Bottom: hand{},
		Trick: s.Trick, ToBeat: s.toBeat(), Played: s.Played, Outcome: s.Outcome,
	}
	for seat := range v.Roles {
		v.Roles[seat] = s.Side(seat).Role
	}
	if !s.bidding() {
		v.Bottom = s.Bottom
	}
	return v
}

func (s *state) SeatView(seat int) any { return seatView{s.Hands[seat], s.Side(seat).Role} }

// Disguise reshuffles the cards that the viewer has not seen. The bottom cards are
// shown when the landlord takes them, so from then on they stay in that hand.
func (s *state) Disguise(step *engine.Step, viewer int) {
	var known, unseen [seats]hand
	for seat, held := range s.Hands {
		if seat == viewer {
			known[seat] = held
		} else {
			known[seat], unseen[seat] = held.split(s.Bottom)
		}
	}
	var bottom hand
	if s.bidding() {
		bottom = s.Bottom
	}
	cards.Redeal(step.Rand(), unseen[0], unseen[1], unseen[2], bottom)
	bottom.sort()
	for seat, held := range s.Hands {
		copy(held, slices.Concat(known[seat], unseen[seat]))
		held.sort()
	}
}
