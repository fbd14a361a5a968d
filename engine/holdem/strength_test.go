package holdem

import (
	"encoding/json"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine/internal/cards"
)

func parse(text string) (list []cards.Card) {
	for card := range strings.FieldsSeq(text) {
		list = append(list, cards.Card(card))
	}
	return list
}

// eachFive visits every way to complete the chosen cards to five from the pile.
func eachFive(pile, chosen []cards.Card, visit func([]cards.Card)) {
	if len(chosen) == 5 {
		visit(chosen)
		return
	}
	for i, card := range pile {
		eachFive(pile[i+1:], append(chosen, card), visit)
	}
}

func TestEveryFiveCardHand(t *testing.T) {
	hands := map[strength]int{}
	eachFive(cards.Deck(), make([]cards.Card, 0, 5), func(five []cards.Card) { hands[evaluate(five)]++ })

	type census struct{ classes, hands int }
	var total census
	byCategory := map[string]census{}
	for class, n := range hands {
		c := byCategory[class.category().String()]
		byCategory[class.category().String()] = census{c.classes + 1, c.hands + n}
		total = census{total.classes + 1, total.hands + n}
	}
	assert.Equal(t, census{7_462, 2_598_960}, total)
	assert.Equal(t, map[string]census{
		"straight_flush": {10, 40}, "four_of_a_kind": {156, 624}, "full_house": {156, 3_744},
		"flush": {1_277, 5_108}, "straight": {10, 10_200}, "three_of_a_kind": {858, 54_912},
		"two_pair": {858, 123_552}, "pair": {2_860, 1_098_240}, "high_card": {1_277, 1_302_540},
	}, byCategory)
}

func TestOrderOfHands(t *testing.T) {
	ascending := []string{
		"S7 H5 C4 D3 S2", "SK HQ CJ D10 S8", "SQ HK CA D2 S3",
		"S2 H2 CA DK SQ", "S3 H3 C2 D4 S5",
		"SK HK CQ DQ SA", "SA HA C2 D2 S3", "SA HA C2 D2 S4", "SA HA C3 D3 S2",
		"S2 H2 C2 D3 S4", "SA H2 C3 D4 S5", "S2 H3 C4 D5 S6", "S10 HJ CQ DK SA",
		"S7 S5 S4 S3 S2", "S2 H2 C2 DA SA", "S3 H3 C3 D2 S2", "S2 H2 C2 D2 SA", "S3 H3 C3 D3 S2",
		"SA S2 S3 S4 S5", "S10 SJ SQ SK SA",
	}
	for i, higher := range ascending[1:] {
		assert.Greater(t, evaluate(parse(higher)), evaluate(parse(ascending[i])), higher)
	}
}

func TestSevenCardsCountAsTheirBestFive(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	// The short deck is rich in full houses, fours and straight flushes.
	for _, deck := range [][]cards.Card{cards.Deck(), cards.Deck()[:24]} {
		for range 20_000 {
			cards.Shuffle(random, deck)
			var best strength
			eachFive(deck[:7], make([]cards.Card, 0, 5), func(five []cards.Card) { best = max(best, evaluate(five)) })
			require.Equal(t, best, evaluate(deck[:7]), deck[:7])
		}
	}
}

func TestReferenceShowdowns(t *testing.T) {
	data, err := os.ReadFile("testdata/showdowns.jsonl")
	require.NoError(t, err)
	lines := slices.Collect(strings.Lines(string(data)))
	require.Len(t, lines, 600)
	for _, line := range lines {
		var want struct {
			Community []cards.Card
			Holes     [][]cards.Card
			Winners   []int
		}
		require.NoError(t, json.Unmarshal([]byte(line), &want))
		tb := sit(t, 1, 100, 100, 100)
		tb.rig(want.Community, want.Holes...)
		tb.run("raise:100 call call")
		assert.ElementsMatch(t, want.Winners, tb.s.LastHand.winners(), line)
	}
}

func (o *outcome) winners() (seats []int) {
	for _, won := range o.Pots[0].Winners {
		seats = append(seats, won.Seat)
	}
	return seats
}
