package holdem

import (
	"math/bits"

	"github.com/parlor/parlor/engine/internal/cards"
)

type category int

const (
	highCard category = iota
	onePair
	twoPair
	threeOfAKind
	straight
	flush
	fullHouse
	fourOfAKind
	straightFlush
)

func (c category) String() string {
	return [...]string{
		"high_card", "pair", "two_pair", "three_of_a_kind", "straight",
		"flush", "full_house", "four_of_a_kind", "straight_flush",
	}[c]
}

// rankSet has a bit for each rank. Of two sets of one size, the greater number is
// the one that wins when their cards are compared from the top.
type rankSet uint16

func (r rankSet) size() int { return bits.OnesCount16(uint16(r)) }

// top keeps the n highest ranks.
func (r rankSet) top(n int) rankSet {
	for r.size() > n {
		r &= r - 1
	}
	return r
}

// straightTop is the highest rank that ends five in a row, if any does.
func (r rankSet) straightTop() rankSet {
	r |= r >> cards.Ace << 1 // an ace also counts as one
	return (r & (r << 1) & (r << 2) & (r << 3) & (r << 4)).top(1)
}

// strength ranks a poker hand. The greater value wins, and equal values split the
// pot.
type strength uint64

// rate packs a hand into a strength that compares by category, then by the ranks
// that make the category, then by the kickers.
func rate(c category, made, rest rankSet) strength {
	return strength(c)<<32 | strength(made)<<16 | strength(rest)
}

func (s strength) category() category { return category(s >> 32) }

// evaluate rates the best five of up to seven cards.
func evaluate(piles ...[]cards.Card) strength {
	var bySuit [4]rankSet
	var all, pairs, trips, quads rankSet // ranks held at least once, twice…
	for _, pile := range piles {
		for _, card := range pile {
			rank := rankSet(1) << card.Rank()
			bySuit[card.Suit()] |= rank
			all, pairs, trips, quads = all|rank, pairs|all&rank, trips|pairs&rank, quads|trips&rank
		}
	}
	var suited rankSet
	for _, ranks := range bySuit {
		if ranks.size() >= 5 {
			suited = ranks
		}
	}
	withKickers := func(c category, made rankSet, kickers int) strength {
		return rate(c, made, (all &^ made).top(kickers))
	}
	switch {
	case suited.straightTop() != 0:
		return rate(straightFlush, suited.straightTop(), 0)
	case quads != 0:
		return withKickers(fourOfAKind, quads, 1)
	case trips != 0 && pairs.size() >= 2:
		return rate(fullHouse, trips.top(1), (pairs &^ trips.top(1)).top(1))
	case suited != 0:
		return rate(flush, suited.top(5), 0)
	case all.straightTop() != 0:
		return rate(straight, all.straightTop(), 0)
	case trips != 0:
		return withKickers(threeOfAKind, trips, 2)
	case pairs.size() >= 2:
		return withKickers(twoPair, pairs.top(2), 1)
	case pairs != 0:
		return withKickers(onePair, pairs, 3)
	default:
		return withKickers(highCard, 0, 5)
	}
}
