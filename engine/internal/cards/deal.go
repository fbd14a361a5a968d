package cards

import (
	"math/rand/v2"
	"slices"
)

// Deck returns the 52 cards in order, followed by the jokers given.
func Deck(jokers ...Card) []Card { return slices.Concat(deck, jokers) }

// Shuffle mixes the piles together and deals each as many cards as it had.
func Shuffle[C any](random *rand.Rand, piles ...[]C) {
	pool := slices.Concat(piles...)
	random.Shuffle(len(pool), func(i, j int) { pool[i], pool[j] = pool[j], pool[i] })
	for _, pile := range piles {
		pool = pool[copy(pile, pool):]
	}
}

// Redeal is like [Shuffle], but its result does not depend on where each card was. So two
// matches that a viewer cannot tell apart are disguised alike, given the same randomness.
func Redeal(random *rand.Rand, piles ...[]Card) {
	pool := slices.Concat(piles...)
	slices.Sort(pool)
	Shuffle(random, pool)
	for _, pile := range piles {
		pool = pool[copy(pile, pool):]
	}
}

// Draw takes n cards from the top of a pile.
func Draw[C any](pile *[]C, n int) []C {
	drawn := (*pile)[:n:n]
	*pile = (*pile)[n:]
	return drawn
}
