package doudizhu

import (
	"math"
	"math/rand/v2"
	"slices"
)

// knowledge is what the strategy reads from the two views.
type knowledge struct {
	view
	seatView
}

// The strategy measures a hand by its burden: how hard it is to get rid of. A play of the
// lowest rank weighs as much as there are ranks above it, and the red joker nothing.
const (
	// bombBurden is negative because a bomb wins the lead back.
	bombBurden = -8
	// tolerance is how much burden it is worth adding to beat an opponent's play.
	tolerance = 3
	// partnerRelief is how much burden a play must shed to be worth beating a partner with.
	partnerRelief = 8
	// nearlyOut is the number of cards at which an opponent must be stopped at any cost.
	nearlyOut = 4
	// decisive outweighs any burden.
	decisive = 1000
)

// shed plays what leaves the hand that is easiest to get rid of.
func shed(k knowledge, seat int, legal []action, _ *rand.Rand) action {
	if k.Landlord == nil {
		return chooseBid(k.Hand.tally(), legal)
	}
	p := planner{knowledge: k, seat: seat, burdens: make(map[tally]int)}
	best, least := legal[0], math.MaxInt
	for _, a := range legal {
		cost := p.cost(a)
		if cost < least {
			best, least = a, cost
		}
	}
	return best
}

// chooseBid bids by the cards that win the lead: twos, jokers and bombs.
func chooseBid(held tally, legal []action) action {
	control := int(held[ace] + 2*held[two] + 3*held[blackJoker] + 4*held[redJoker])
	for _, count := range held[:two] {
		if count == 4 {
			control += 5
		}
	}
	score := min((control-5)/2, maxBid)
	for _, a := range legal {
		if a.Type == bid && *a.Score == score {
			return a
		}
	}
	return action{Type: pass}
}

type planner struct {
	knowledge
	seat    int
	burdens map[tally]int
}

// cost rates an action. The lowest is the best.
func (p *planner) cost(a action) int {
	held := p.Hand.tally()
	if a.Type == pass {
		return p.burden(held) + p.costOfPassing()
	}
	c, _ := identify(a.Cards)
	_, rest := p.Hand.split(a.Cards)
	if len(rest) == 0 {
		return -2 * decisive
	}
	if _, isLast := identify(rest); isLast && !p.canBeBeaten(c) {
		return -decisive
	}
	cost := p.burden(rest.tally())
	if p.ToBeat != nil {
		return cost
	}
	// A lead should be one of the plays that the hand is best split into, and a low one.
	cost = 4*(cost+burdenOf(c)) + int(c.low) - len(a.Cards)
	if c.isBombOrRocket() {
		cost += int(ranks)
	}
	if len(a.Cards) == p.fewestOpposingCards() && p.canBeBeaten(c) {
		cost += decisive/2 - 8*int(c.low) // an opponent might go out on it
	}
	return cost
}

func (p *planner) costOfPassing() int {
	switch {
	case !p.opposes(p.ToBeat.Seat):
		return -partnerRelief
	case p.HandCounts[p.ToBeat.Seat].Count <= nearlyOut:
		return decisive
	default:
		return tolerance
	}
}

func (p *planner) opposes(seat int) bool { return p.Roles[seat] != p.Roles[p.seat] }

func (p *planner) fewestOpposingCards() int {
	fewest := math.MaxInt
	for _, h := range p.HandCounts {
		if p.opposes(h.Seat) {
			fewest = min(fewest, h.Count)
		}
	}
	return fewest
}

// canBeBeaten reports whether the unseen cards hold a higher play of the same kind.
func (p *planner) canBeBeaten(c combination) bool {
	_, unseen := hand(newDeck()).split(slices.Concat(p.Hand, p.Played[0], p.Played[1], p.Played[2]))
	for range unseen.tally().plays(func(other combination) bool { return other.shape == c.shape && other.beats(c) }) {
		return true
	}
	return false
}

func burdenOf(c combination) int {
	if c.isBombOrRocket() {
		return bombBurden
	}
	return int(redJoker - c.high())
}

// burden is that of the best way to split the cards into plays.
func (p *planner) burden(held tally) int {
	if known, ok := p.burdens[held]; ok {
		return known
	}
	least := burdenWithoutChains(held)
	isChain := func(c combination) bool { return c.links > 1 && c.shape.wings == 0 }
	for c, chain := range held.plays(isChain) {
		rest := held
		for r := range rest {
			rest[r] -= chain[r]
		}
		least = min(least, burdenOf(c)+p.burden(rest))
	}
	p.burdens[held] = least
	return least
}

// burdenWithoutChains plays each rank by itself, except that every trio takes one of the
// lowest singles or pairs with it.
func burdenWithoutChains(held tally) (burden int) {
	trios := 0
	for _, count := range held {
		if count == 3 {
			trios++
		}
	}
	for r, count := range held {
		switch {
		case count == 0:
		case count == 4:
			burden += bombBurden
		case count < 3 && trios > 0:
			trios--
		default:
			burden += int(redJoker) - r
		}
	}
	return burden
}
