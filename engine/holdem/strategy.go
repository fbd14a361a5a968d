package holdem

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/parlor/parlor/engine/internal/cards"
)

// knowledge is what the strategy reads from the two views.
type knowledge struct {
	seatView
	chips
	Community  []cards.Card `json:"community"`
	BigBlind   int          `json:"bigBlind"`
	CurrentBet int          `json:"currentBet"`
	Statuses   []string     `json:"statuses"`
}

const (
	// showdowns is how many are dealt to estimate a hand's equity, to within about 3%.
	showdowns = 300

	// These are chances of beating one opponent.
	stealAbove   = 0.40
	betAbove     = 0.60
	raiseAbove   = 0.68
	overbetAbove = 0.80

	// allInMargin is the equity beyond the pot's odds that a call of the whole stack needs,
	// since a seat that is out cannot wait for a better hand.
	allInMargin = 0.07
	bluffShare  = 0.4

	// These are in big blinds.
	smallPot = 6
	largeBet = 6
)

// playTheOdds bets when it is likely to be ahead, calls when the pot pays for it, and
// tries for small pots that nobody seems to want.
func playTheOdds(k knowledge, seat int, legal []action, random *rand.Rand) action {
	folding, staying := legal[0], legal[1]
	opponents := k.opponents()
	equity := k.equity(opponents, k.selectivity(seat), random)
	chance := math.Pow(equity, 1/float64(opponents))
	isPreflop := len(k.Community) == 0
	raiseBy := func(pots float64) action {
		if k.Range == nil {
			return staying
		}
		total := k.CurrentBet + int(pots*float64(k.Pot+k.ToCall))
		return action{Type: legal[2].Type, Amount: new(min(max(total, k.Range.Min), k.Range.Max))}
	}
	switch {
	case chance > overbetAbove:
		return raiseBy(1.5)
	case chance > raiseAbove, chance > betAbove && !k.facesBet():
		return raiseBy(0.9)
	case k.facesBet() || opponents > 1:
	case isPreflop && k.ToCall > 0 && chance > stealAbove:
		return raiseBy(0.6)
	case !isPreflop && k.Pot <= smallPot*k.BigBlind && random.Float64() < bluffShare:
		return raiseBy(0.5)
	}
	if k.ToCall == 0 {
		return staying
	}
	odds, risked := float64(k.ToCall)/float64(k.Pot+k.ToCall), float64(k.ToCall)/float64(k.Stacks[seat])
	if equity >= odds+allInMargin*risked {
		return staying
	}
	return folding
}

func (k *knowledge) opponents() int {
	inHand := 0
	for _, status := range k.Statuses {
		if status == "active" || status == "all_in" {
			inHand++
		}
	}
	return inHand - 1
}

// facesBet reports whether somebody has chosen to bet, which posting a blind is not.
func (k *knowledge) facesBet() bool {
	return k.ToCall > 0 && (len(k.Community) > 0 || k.CurrentBet > k.BigBlind)
}

// selectivity says how strong the betting makes an opponent look: as strong as the best of
// that many random hands.
func (k *knowledge) selectivity(seat int) int {
	if len(k.Community) == 0 {
		if k.facesBet() {
			return 2
		}
		return 1
	}
	hands := 1
	for _, showsStrength := range []bool{
		k.facesBet(),
		k.facesBet() && k.Bets[seat] > 0,
		k.ToCall >= largeBet*k.BigBlind,
		k.ToCall >= largeBet*k.BigBlind && 3*k.ToCall >= k.Pot,
	} {
		if showsStrength {
			hands++
		}
	}
	return hands
}

// equity estimates the share of the pot that the hand wins at a showdown. One opponent
// holds the best of selectivity hands, and the others any two cards.
func (k *knowledge) equity(opponents, selectivity int, random *rand.Rand) float64 {
	unseen := slices.DeleteFunc(cards.Deck(), func(c cards.Card) bool {
		return slices.Contains(k.Hand, c) || slices.Contains(k.Community, c)
	})
	needed := 5 - len(k.Community) + 2*(selectivity+opponents-1)
	won := 0.0
	for range showdowns {
		for i := range needed { // the rest of the deck need not be shuffled
			j := i + random.IntN(len(unseen)-i)
			unseen[i], unseen[j] = unseen[j], unseen[i]
		}
		stock := unseen
		toCome := cards.Draw(&stock, 5-len(k.Community))
		strongest := cards.Draw(&stock, 2)
		for range selectivity - 1 {
			other := cards.Draw(&stock, 2)
			if evaluate(other, k.Community) > evaluate(strongest, k.Community) {
				strongest = other
			}
		}
		theirs := evaluate(strongest, k.Community, toCome)
		for range opponents - 1 {
			theirs = max(theirs, evaluate(cards.Draw(&stock, 2), k.Community, toCome))
		}
		ours := evaluate(k.Hand, k.Community, toCome)
		switch {
		case ours > theirs:
			won++
		case ours == theirs:
			won += 0.5
		}
	}
	return won / showdowns
}
