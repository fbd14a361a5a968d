package xianqi

import "github.com/parlor/parlor/engine"

// disguiseSwaps is enough to mix 24 cards well.
const disguiseSwaps = 100

// Disguise reshuffles the other seats' hands and face-down cards. The viewer knows
// two things about them: no seat covered when it could have beaten the play, and
// whether any hand was black. Few fresh deals fit both, so Disguise swaps two cards
// at a time and undoes each swap that breaks either.
func (s *state) Disguise(step *engine.Step, viewer int) {
	type card struct {
		in   *pile
		kind piece
	}
	var unseen []card
	for seat := range seats {
		if seat == viewer {
			continue
		}
		for _, p := range append(s.covers(seat), &s.Hands[seat]) {
			for _, kind := range p.spread() {
				unseen = append(unseen, card{p, kind})
			}
		}
	}
	if len(unseen) == 0 {
		return
	}
	swap := func(a, b *card) {
		a.in[a.kind]--
		b.in[b.kind]--
		a.kind, b.kind = b.kind, a.kind
		a.in[a.kind]++
		b.in[b.kind]++
	}
	black := s.blackDeal()
	for range disguiseSwaps {
		i, j := step.Rand().IntN(len(unseen)), step.Rand().IntN(len(unseen))
		if i == j {
			continue
		}
		swap(&unseen[i], &unseen[j])
		if s.blackDeal() != black || !s.coversWereForced() {
			swap(&unseen[i], &unseen[j])
		}
	}
}

// coversWereForced reports whether every seat that could beat a play did so.
func (s *state) coversWereForced() bool {
	hands := s.dealt()
	for _, t := range s.tricks() {
		for i, p := range t {
			if p.covered() && hands[p.Seat].canBeat(t[:i].best().combo) {
				return false
			}
			hands[p.Seat] = hands[p.Seat].minus(p.Cards)
		}
	}
	return true
}
