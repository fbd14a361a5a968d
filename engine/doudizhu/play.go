package doudizhu

import (
	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/internal/cards"
)

// outcome shows how the final scores were worked out.
type outcome struct {
	Landlord    int  `json:"landlord"`
	LandlordWon bool `json:"landlordWon"`
	Bid         int  `json:"bid"`
	Bombs       int  `json:"bombs"` // the rocket counts as a bomb
	Spring      bool `json:"spring"`
	AntiSpring  bool `json:"antiSpring"`
	Stake       int  `json:"stake"`
}

// toBeat returns the play on the table, or nil if the seat on turn leads.
func (s *state) toBeat() *move {
	if top := lastNotPassing(s.Trick); top != nil && top.Seat != s.ToAct {
		return top
	}
	return nil
}

// playable returns the test that a combination must pass to be played now.
func (s *state) playable() func(combination) bool {
	top := s.toBeat()
	if top == nil {
		return func(combination) bool { return true }
	}
	target, _ := identify(top.Cards)
	return func(c combination) bool { return c.beats(target) }
}

func (s *state) legalPlays(seat int) (actions []action) {
	held := s.Hands[seat]
	for _, play := range held.tally().plays(s.playable()) {
		actions = append(actions, action{Type: playCards, Cards: held.pick(play)})
	}
	if s.toBeat() != nil {
		actions = append(actions, action{Type: pass})
	}
	return actions
}

func (s *state) play(seat int, list []cards.Card) (move, error) {
	if s.bidding() {
		return move{}, engine.Reject(engine.CodeIllegal, "the bidding is not over: bid or pass")
	}
	if len(list) == 0 {
		return move{}, engine.Reject(engine.CodeInvalid, "cards must list at least one card")
	}
	if err := s.Hands[seat].checkHolds(list); err != nil {
		return move{}, err
	}
	played, rest := s.Hands[seat].split(list)
	c, ok := identify(played)
	if !ok {
		return move{}, engine.Reject(engine.CodeIllegal, "%v is not a combination", played)
	}
	top := s.toBeat()
	if !s.playable()(c) {
		return move{}, engine.Reject(engine.CodeIllegal, "the %s %v does not beat the %s %v",
			c.shape.name, played, top.Combination, top.Cards)
	}

	if top == nil {
		s.Trick = nil
	}
	if c.isBombOrRocket() {
		s.Doublings++
	}
	s.Hands[seat], s.Played[seat] = rest, append(s.Played[seat], played...)
	s.Played[seat].sort()
	s.Plays[seat]++
	return move{seat, action{Type: playCards, Cards: played}, c.shape.name}, nil
}

func (s *state) afterPlay(step *engine.Step, m move) {
	s.Trick = append(s.Trick, m)
	if len(s.Hands[m.Seat]) == 0 {
		s.finish(step, m.Seat)
	}
}

func (s *state) stake() int { return s.Bid << s.Doublings }

func (s *state) finish(step *engine.Step, firstOut int) {
	landlord := *s.Landlord
	o := &outcome{Landlord: landlord, LandlordWon: firstOut == landlord, Bid: s.Bid, Bombs: s.Doublings}
	o.Spring = s.Plays[(landlord+1)%seats]+s.Plays[(landlord+2)%seats] == 0
	o.AntiSpring = !o.LandlordWon && s.Plays[landlord] == 1
	if o.Spring || o.AntiSpring {
		s.Doublings++
	}
	o.Stake, s.Outcome = s.stake(), o

	farmer := o.Stake
	if o.LandlordWon {
		farmer = -farmer
	}
	scores := []int{farmer, farmer, farmer}
	scores[landlord] = -2 * farmer
	result := cards.MostChips(scores, "hand_empty")
	result.Extra = o
	step.Finish(result)
}
