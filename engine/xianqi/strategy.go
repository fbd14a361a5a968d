package xianqi

import (
	"math/rand/v2"
	"slices"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/internal/cards"
)

const (
	// playouts is how many games are played out for one choice, over all its actions.
	playouts = 160
	// maxRedeals bounds the tries for a deal that fits the play so far.
	maxRedeals = 8
)

// knowledge is what the strategy reads from the two views.
type knowledge struct {
	view
	seatView
}

// playOutDeals guesses the unseen cards several times, plays each action out in each
// guess, and chooses the one that wins the most chips.
func playOutDeals(k knowledge, seat int, legal []action, random *rand.Rand) action {
	if len(legal) == 1 {
		return legal[0]
	}
	chips := make([]int, len(legal))
	for range max(1, playouts/len(legal)) {
		guess := k.guess(seat, random)
		for i, a := range legal {
			chips[i] += guess.playOut(a)[seat].Delta
		}
	}
	return legal[slices.Index(chips, slices.Max(chips))]
}

// guess returns a state that the seat cannot tell from the real one. If it finds none in
// which every cover was forced, it settles for the last that it tried.
func (k *knowledge) guess(seat int, random *rand.Rand) *state {
	s := &state{Phase: k.Phase, Seat: seat, Reveal: k.Reveal}
	if r := &s.Reveal; len(r.PendingOrder) == 1 && len(r.Relations) > 0 {
		last := r.Relations[len(r.Relations)-1]
		s.Revealed = last.BucklerSeat == *r.BucklerSeat && last.RevealerSeat != seat
	}
	hand, covered := pileFrom(k.Hand), pileFrom(k.Covered)
	unseen := deck.minus(hand).minus(covered).minus(k.faceUp()).spread()
	for range maxRedeals {
		cards.Shuffle(random, unseen)
		var hidden [seats][]piece
		stock := unseen
		for other, player := range k.Players {
			if other != seat {
				s.Hands[other] = pileOf(cards.Draw(&stock, player.HandCount)...)
				hidden[other] = cards.Draw(&stock, k.coveredBy(other))
			}
		}
		s.Hands[seat], hidden[seat] = hand, covered.spread()
		s.PillarGroups = nil
		for _, group := range k.PillarGroups {
			s.PillarGroups = append(s.PillarGroups, trickFrom(group.Plays, &hidden))
		}
		s.Plays = trickFrom(k.Turn.Plays, &hidden)
		if !s.blackDeal() && s.coversWereForced() {
			break
		}
	}
	return s
}

func (k *knowledge) plays() []playView {
	plays := slices.Clone(k.Turn.Plays)
	for _, group := range k.PillarGroups {
		plays = append(plays, group.Plays...)
	}
	return plays
}

func (k *knowledge) faceUp() (shown pile) {
	for _, p := range k.plays() {
		shown = shown.plus(p.shown())
	}
	return shown
}

func (k *knowledge) coveredBy(seat int) (count int) {
	for _, p := range k.plays() {
		if p.Seat == seat {
			count += p.CoveredCount
		}
	}
	return count
}

func (p playView) shown() (shown pile) {
	for _, entry := range p.Cards {
		kind, _ := pieceNamed(entry.Type)
		shown[kind] = int8(entry.Count)
	}
	return shown
}

func pileFrom(counts map[string]int8) (p pile) {
	for kind := range p {
		p[kind] = counts[pieces[kind].name]
	}
	return p
}

// trickFrom rebuilds a trick, and draws its covers from each seat's hidden cards.
func trickFrom(plays []playView, hidden *[seats][]piece) (t trick) {
	for _, p := range plays {
		cover := pileOf(cards.Draw(&hidden[p.Seat], p.CoveredCount)...)
		t = append(t, play{p.Seat, combo{p.shown().plus(cover), p.Power}})
	}
	return t
}

// playOut plays an action in a copy of the state, and then the rest by rules of thumb.
func (s state) playOut(first action) []chipDelta {
	s.Plays, s.PillarGroups = slices.Clip(s.Plays), slices.Clip(s.PillarGroups)
	s.Reveal.Relations, s.Reveal.BuckledSeats = slices.Clip(s.Reveal.Relations), slices.Clip(s.Reveal.BuckledSeats)
	step := new(engine.Step) // only its time is read
	o, _ := s.resolve(first) // the action is legal
	s.take(step, o)
	for s.Phase.hasDecision() {
		s.take(step, s.ruleOfThumb())
	}
	return chipDeltas(s.pillars(), s.Reveal.Relations)
}

// ruleOfThumb plays the largest and strongest combo, or covers the weakest cards. It never
// buckles, and reveals if its top cards could bring it to enough.
func (s *state) ruleOfThumb() option {
	hand := s.Hands[s.Seat]
	if s.Phase == revealDecision {
		pillars := s.pillars()[s.Seat]
		if pillars < enough && pillars+int(hand[redShi]+hand[blackShi]+hand[redXiang]) >= enough {
			return option{Type: typeReveal}
		}
		return option{Type: typePassReveal}
	}
	var best combo
	for _, c := range combos {
		if hand.holds(c.Cards) && c.Cards.size() > best.Cards.size() && (len(s.Plays) == 0 || c.beats(s.Plays.best().combo)) {
			best = c
		}
	}
	if best.Cards.size() > 0 {
		return option{Type: typePlay, combo: best}
	}
	held := hand.spread()
	return option{Type: typeCover, combo: combo{pileOf(held[len(held)-s.Plays.kind():]...), coverPower}}
}
