package holdem

import (
	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/internal/cards"
)

const (
	holeSize  = 2
	flopSize  = 3
	boardSize = 5
)

func (s *state) deal(step *engine.Step) {
	if s.resetsStacks() {
		for seat := range s.Players {
			s.Players[seat].Stack = s.ResetTo
		}
	}
	s.moveButton()
	s.Deck, s.Community = cards.Deck(), []cards.Card{}
	cards.Shuffle(step.Rand(), s.Deck)
	private := make([]any, len(s.Players))
	for seat, p := range s.Players {
		hole := []cards.Card{}
		switch {
		case p.hasChips():
			hole = cards.Draw(&s.Deck, holeSize)
			private[seat] = dealt{hole}
		case s.DealsToAll:
			unused := cards.Draw(&s.Deck, holeSize)
			s.Deck = append(s.Deck, unused...)
		}
		s.Players[seat] = player{Stack: p.Stack, Hole: hole}
	}
	step.Announce("hand_started", s.positions, private...)

	s.Players[s.SmallBlindSeat].betUpTo(s.SmallBlind)
	s.Players[s.BigBlindSeat].betUpTo(s.BigBlind)
	// A big blind that is short of chips does not lower the price for the others.
	s.CurrentBet, s.MinRaise, s.Attended = s.BigBlind, s.BigBlind, false
	s.ToAct = s.next(s.BigBlindSeat, s.mustAct)
}

func (s *state) moveButton() {
	left := func(seat int) int { return s.next(seat, (*player).hasChips) }
	headsUp := s.count((*player).hasChips) == 2
	s.HandNumber++
	switch {
	case s.HandNumber == 1:
		s.Button = 0
	case headsUp:
		// The big blind moves on and the other seat has the button, so that
		// nobody posts it twice running when the table shrinks to two.
		s.Button = left(left(s.BigBlindSeat))
	default:
		s.Button = left(s.Button)
	}
	s.SmallBlindSeat = s.Button
	if !headsUp {
		s.SmallBlindSeat = left(s.Button)
	}
	s.BigBlindSeat = left(s.SmallBlindSeat)
}

// advance finds who is to act after the seat, on this street or the next, and ends
// the hand if nobody is.
//
// A hand in which no player sent an action may have been dealt in this same step:
// the blinds put everyone all in, or the game is playing for absent seats. Ending
// it now would replace its cards, and the previous hand's outcome, before any view
// had shown them. So advance leaves ToAct at nobody, which is a pause of zero
// length, and Resume ends the hand.
func (s *state) advance(step *engine.Step, seat int) {
	s.ToAct = s.next(seat, s.mustAct)
	if s.ToAct == nobody && s.count((*player).canBet) > 1 && len(s.Community) < boardSize {
		s.dealStreet(step)
		s.ToAct = s.next(s.Button, s.mustAct)
	}
	if s.ToAct == nobody && s.Attended {
		s.endHand(step)
	}
}

func (s *state) Resume(step *engine.Step) { s.endHand(step) }

func (s *state) dealStreet(step *engine.Step) {
	size := max(flopSize, len(s.Community)+1)
	s.Community = append(s.Community, cards.Draw(&s.Deck, size-len(s.Community))...)
	s.CurrentBet, s.MinRaise = 0, s.BigBlind
	for seat := range s.Players {
		s.Players[seat].Bet, s.Players[seat].Acted = 0, false
	}
	step.Announce("street_dealt", streetDealt{s.street(), s.Community})
}

func (s *state) endHand(step *engine.Step) {
	for s.count((*player).inHand) > 1 && len(s.Community) < boardSize {
		s.dealStreet(step)
	}
	s.settle()
	step.Announce("hand_result", s.LastHand)
	switch {
	case s.count((*player).hasChips) == 1 && !s.resetsStacks():
		s.finish(step, "last_player_standing")
	case s.HandNumber == s.Hands:
		s.finish(step, "hands_complete")
	default:
		s.deal(step)
	}
}

func (s *state) finish(step *engine.Step, reason string) {
	result := cards.MostChips(s.scores(), reason)
	result.Extra = s.summary()
	step.Finish(result)
}

func (s *state) summary() any { return map[string]int{"handsPlayed": s.HandNumber} }
