package doudizhu

import (
	"slices"

	"github.com/parlor/parlor/engine"
)

const (
	maxBid   = 3
	maxDeals = 3
)

func (s *state) legalBids() (actions []action) {
	for score := s.Bid + 1; score <= maxBid; score++ {
		actions = append(actions, action{Type: bid, Score: new(score)})
	}
	return append(actions, action{Type: pass})
}

func (s *state) bid(seat int, score *int) (move, error) {
	switch {
	case !s.bidding():
		return move{}, engine.Reject(engine.CodeIllegal, "the bidding is over")
	case score == nil:
		return move{}, engine.Reject(engine.CodeInvalid, "the action lacks score")
	case *score < 1 || *score > maxBid:
		return move{}, engine.Reject(engine.CodeOutOfRange, "score must be from 1 to %d, not %d", maxBid, *score)
	case *score <= s.Bid:
		return move{}, engine.Reject(engine.CodeIllegal, "bid more than %d, or pass", s.Bid)
	}
	s.Bid = *score
	return move{Seat: seat, action: action{Type: bid, Score: score}}, nil
}

func (s *state) afterBid(step *engine.Step, m move) {
	s.Bids = append(s.Bids, m)
	switch {
	case s.Bid < maxBid && len(s.Bids) < seats: // the bidding goes on
	case s.Bid > 0:
		s.makeLandlord(step, lastNotPassing(s.Bids).Seat)
	case s.Deal < maxDeals:
		s.deal(step)
		step.Announce("redeal", map[string]any{"deal": s.Deal})
	default:
		s.Bid = 1
		s.makeLandlord(step, s.Bids[0].Seat)
	}
}

// makeLandlord makes the seat the landlord, who takes the bottom cards and leads.
func (s *state) makeLandlord(step *engine.Step, seat int) {
	s.Landlord, s.ToAct = &seat, seat
	s.Hands[seat] = slices.Concat(s.Hands[seat], s.Bottom)
	s.Hands[seat].sort()
	step.Announce("landlord_chosen", map[string]any{"landlord": seat, "bid": s.Bid, "bottom": s.Bottom})
}

func lastNotPassing(moves []move) *move {
	for i, m := range slices.Backward(moves) {
		if m.Type != pass {
			return &moves[i]
		}
	}
	return nil
}
