package cards

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestDeckHasEveryRankInEverySuit(t *testing.T) {
	deck := Deck()
	assert.Len(t, deck, 52)
	for i, card := range deck {
		assert.Equal(t, Rank(2+i/4), card.Rank(), card)
		assert.Equal(t, i%4, card.Suit(), card)
	}
	assert.Equal(t, []Card{"S10", "H10", "C10", "D10", "SJ"}, deck[32:37])
	assert.Equal(t, []Card{"DA", "BJ", "RJ"}, Deck(BlackJoker, RedJoker)[51:])
}

func TestShuffleMovesCardsBetweenPiles(t *testing.T) {
	rest := Deck()
	hand := Draw(&rest, 13)
	Shuffle(rand.New(rand.NewPCG(1, 2)), hand, nil, rest)
	assert.ElementsMatch(t, Deck(), slices.Concat(hand, rest))
	assert.NotSubset(t, Deck()[:13], hand)
}

func TestADrawnHandGrowsWithoutHarmToThePile(t *testing.T) {
	pile := []Card{"S2", "S3"}
	assert.Equal(t, []Card{"S2", "RJ"}, append(Draw(&pile, 1), RedJoker))
	assert.Equal(t, []Card{"S3"}, pile)
}

func TestMostChips(t *testing.T) {
	assert.Equal(t, []int{1}, MostChips([]int{-1, 2, -1}, "").Winners)
	assert.Equal(t, []int{0, 2}, MostChips([]int{1, -2, 1}, "").Winners)
	assert.Empty(t, MostChips([]int{7, 7, 7}, "").Winners)
}
