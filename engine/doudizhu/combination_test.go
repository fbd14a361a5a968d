package doudizhu

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const rankLetters = "3456789TJQKA2BR"

func sortedDeck() hand {
	deck := hand(newDeck())
	deck.sort()
	return deck
}

func tallyOf(letters string) (t tally) {
	for _, letter := range letters {
		t[strings.IndexRune(rankLetters, letter)]++
	}
	return t
}

func handOf(letters string) hand { return sortedDeck().pick(tallyOf(letters)) }

func TestEveryCombinationIsCountedAndHasOneReading(t *testing.T) {
	deck := sortedDeck()
	counts, readings := map[string]int{}, map[tally]combination{}
	for c, play := range deck.tally().plays(func(combination) bool { return true }) {
		counts[c.shape.name]++
		readings[play] = c
	}
	assert.Equal(t, map[string]int{
		"single": 15, "pair": 13, "trio": 13,
		"trio_with_single": 182, "trio_with_pair": 156,
		"single_chain": 36, "pair_chain": 52, "trio_chain": 45,
		"plane_with_singles": 21_822, "plane_with_pairs": 2_939,
		"four_with_singles": 1_326, "four_with_pairs": 858,
		"bomb": 13, "rocket": 1,
	}, counts)
	require.Equal(t, 27_471, len(readings), "distinct sets of ranks")
	for play, want := range readings {
		got, _ := identify(deck.pick(play))
		require.Equal(t, want, got, play)
	}
}

func TestIdentify(t *testing.T) {
	for letters, want := range map[string]string{
		"R": "single", "22": "pair", "BR": "rocket", "3333": "bomb", "333R": "trio_with_single",
		"TJQKA": "single_chain", "3456789TJQKA": "single_chain", "334455": "pair_chain",
		"333444555666": "trio_chain", "33344455": "plane_with_singles",
		"333444555777": "plane_with_singles", "QQQKKKAAA222": "plane_with_singles",
		"3334445522": "plane_with_pairs", "333344": "four_with_singles", "33334R": "four_with_singles",
		"33334455": "four_with_pairs",

		"34": "", "2B": "", "3456": "", "JQKA2": "", "A2345": "", "34568": "", "3344": "", "KKAA22": "",
		"AAA222": "", "33345": "", "333BR": "", "33334": "", "3333BR": "", "333444BR": "",
		"33334444":         "", // neither a plane whose wings repeat its ranks, nor four with two pairs
		"33334445":         "",
		"3334445555":       "",
		"3334445556669999": "",
		"3334445556667779": "", // a wing would extend the chain
	} {
		got := ""
		if c, ok := identify(handOf(letters)); ok {
			got = c.shape.name
		}
		assert.Equal(t, want, got, letters)
	}
}

func TestBeats(t *testing.T) {
	beats := func(a, b string) bool {
		first, ok1 := identify(handOf(a))
		second, ok2 := identify(handOf(b))
		require.True(t, ok1 && ok2, "%s, %s", a, b)
		return first.beats(second)
	}
	for _, pair := range [][2]string{
		{"2", "A"}, {"B", "2"}, {"R", "B"}, {"4443", "333R"}, {"45678", "34567"}, {"44455536", "333444A2"},
		{"444435", "3333A2"}, {"3333", "R"}, {"3333", "2222AA"}, {"4444", "3333"}, {"BR", "2222"}, {"BR", "34567"},
	} {
		assert.True(t, beats(pair[0], pair[1]), pair)
		assert.False(t, beats(pair[1], pair[0]), pair)
	}
	for _, pair := range [][2]string{
		{"5", "5"}, {"44", "3"}, {"456789", "34567"}, {"44455", "3336"}, {"444455", "3"},
		{"444555666777", "333444555TJQ"}, // a chain of trios never passes for a plane
	} {
		assert.False(t, beats(pair[0], pair[1]) || beats(pair[1], pair[0]), pair)
	}
}
