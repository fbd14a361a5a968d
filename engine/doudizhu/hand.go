package doudizhu

import (
	"cmp"
	"slices"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/internal/cards"
)

// rank orders cards from the three, which is 0, up to the red joker.
type rank int

const (
	ace rank = 11 + iota
	two
	blackJoker
	redJoker
	ranks
)

func newDeck() []cards.Card { return cards.Deck(cards.BlackJoker, cards.RedJoker) }

func rankOf(card cards.Card) rank {
	switch {
	case card == cards.BlackJoker:
		return blackJoker
	case card == cards.RedJoker:
		return redJoker
	case card.Rank() == 2:
		return two
	default:
		return rank(card.Rank() - 3)
	}
}

// tally counts cards by rank, since suits never matter.
type tally [ranks]int8

// hand is a list of cards, sorted from the lowest to the highest.
type hand []cards.Card

func (h hand) sort() {
	slices.SortFunc(h, func(a, b cards.Card) int {
		return cmp.Or(cmp.Compare(rankOf(a), rankOf(b)), cmp.Compare(a.Suit(), b.Suit()))
	})
}

func (h hand) tally() (t tally) {
	for _, card := range h {
		t[rankOf(card)]++
	}
	return t
}

// pick returns cards from the hand that have the wanted ranks.
func (h hand) pick(want tally) (picked hand) {
	for _, card := range h {
		if r := rankOf(card); want[r] > 0 {
			want[r]--
			picked = append(picked, card)
		}
	}
	return picked
}

// split divides the hand into the chosen cards and the others.
func (h hand) split(chosen []cards.Card) (in, out hand) {
	in, out = make(hand, 0, len(h)), make(hand, 0, len(h))
	for _, card := range h {
		if slices.Contains(chosen, card) {
			in = append(in, card)
		} else {
			out = append(out, card)
		}
	}
	return in, out
}

// checkHolds returns a rejection if the list repeats a card, or has one that is not
// in the hand.
func (h hand) checkHolds(list []cards.Card) error {
	for i, card := range list {
		switch {
		case slices.Contains(list[:i], card):
			return engine.Reject(engine.CodeCardNotOwned, "%s is listed twice, and the deck has only one", card)
		case slices.Contains(h, card):
		case slices.Contains(newDeck(), card):
			return engine.Reject(engine.CodeCardNotOwned, "%s is not in your hand", card)
		default:
			return engine.Reject(engine.CodeCardNotOwned, "%.12q is not a card; cards look like S3, H10, DA, BJ and RJ", card)
		}
	}
	return nil
}
