package xianqi

import (
	"slices"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/internal/cards"
)

// A seat with at least 3 pillars has "enough", and one with at least 6 has
// "ceramic". Each seat with fewer than 3 pays it the matching price.
const (
	enough, enoughPrice   = 3, 1
	ceramic, ceramicPrice = 6, 3
)

const (
	reasonBlackHand  = "black_hand"
	reasonHandsEmpty = "hands_empty"
	reasonNoReveal   = "no_reveal"
)

type chipDelta struct {
	Seat    int `json:"seat"`
	Delta   int `json:"delta"`
	Enough  int `json:"delta_enough"`
	Reveal  int `json:"delta_reveal"`
	Ceramic int `json:"delta_ceramic"`
}

func chipDeltas(pillars [seats]int, relations []relation) []chipDelta {
	deltas := make([]chipDelta, seats)
	for payee := range seats {
		// A seat that revealed when it already had enough has staked that payment: it
		// is paid only if it reaches ceramic.
		gambled := slices.ContainsFunc(relations, func(r relation) bool { return r.RevealerSeat == payee && r.EnoughAtTime })
		for payer := range seats {
			switch {
			case pillars[payer] >= enough:
			case pillars[payee] >= ceramic:
				deltas[payee].Ceramic += ceramicPrice
				deltas[payer].Ceramic -= ceramicPrice
			case pillars[payee] >= enough && !gambled:
				deltas[payee].Enough += enoughPrice
				deltas[payer].Enough -= enoughPrice
			}
		}
	}
	for _, r := range relations {
		if pillars[r.RevealerSeat] < enough {
			deltas[r.BucklerSeat].Reveal++
			deltas[r.RevealerSeat].Reveal--
		}
	}
	for seat := range deltas {
		d := &deltas[seat]
		d.Seat, d.Delta = seat, d.Enough+d.Reveal+d.Ceramic
	}
	return deltas
}

// Resume settles a state that was loaded in the settlement phase. In play that
// phase passes within the step that reaches it.
func (s *state) Resume(step *engine.Step) { s.settle(step) }

func (s *state) settle(step *engine.Step) {
	s.Phase = finished
	s.Version++
	final := s.view()
	scores := make([]int, seats)
	for seat, d := range final.ChipDeltas {
		scores[seat] = d.Delta
	}
	result := cards.MostChips(scores, s.ending())
	result.Extra = struct {
		ChipDeltas []chipDelta `json:"chip_delta_by_seat"`
		FinalState view        `json:"final_state"`
	}{final.ChipDeltas, final}
	step.Finish(result)
}

func (s *state) ending() string {
	switch {
	case s.blackDeal():
		return reasonBlackHand
	case s.Hands[0].size() == 0:
		return reasonHandsEmpty
	default:
		return reasonNoReveal
	}
}
