package detect

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/wsproto"
)

func repeat(times int, do func()) {
	for range times {
		do()
	}
}

func TestTenResignationsBeforeAnyMoveAreFound(t *testing.T) {
	l := newLeague("chess", 1)
	repeat(9, func() { l.forfeit("ada", "bob", 0) })
	l.review()
	assert.Empty(t, l.found)
	l.forfeit("ada", "bob", 0)
	l.review()
	require.True(t, l.foundAs(EarlyResignations, "ada", "bob"))
	assert.Len(t, l.found[l.key("ada", "bob")][0].Matches, 10)
}

func TestAPlayerWhoNeverMovesHasForfeited(t *testing.T) {
	l := newLeague("rps", 1)
	repeat(10, func() {
		l.record([]string{"ada", "bob"}, []int{4, 0}, wsproto.MatchResult{WinnerSeats: []int{0}, Scores: []int{4, 0}})
	})
	l.review()
	assert.True(t, l.foundAs(EarlyResignations, "ada", "bob"))
}

func TestABrokenBotIsFlaggedOnlyWithAnOpponentWhomItFeeds(t *testing.T) {
	l := newLeague("chess", 1)
	repeat(12, func() {
		l.forfeit("ada", "broken", 0)
		l.forfeit("cyd", "broken", 0)
		l.review()
	})
	assert.Empty(t, l.found)
	repeat(40, func() { l.forfeit("ada", "broken", 0) })
	l.review()
	assert.True(t, l.foundAs(EarlyResignations, "ada", "broken"))
	assert.Len(t, l.found, 1)
}

func TestTwoWhoMeetOnlyEachOtherAreLeftAloneUntilThereIsASecondFeeder(t *testing.T) {
	l := newLeague("chess", 1)
	repeat(40, func() { l.beat("ada", "bob", 20+l.IntN(20)) })
	l.review()
	assert.Empty(t, l.found)
	repeat(20, func() { l.beat("ada", "cyd", 20+l.IntN(20)) })
	l.review()
	assert.True(t, l.foundAs(OneSided, "ada", "bob"))
	assert.True(t, l.foundAs(OneSided, "ada", "cyd"))
}

func TestADecisionCoversTheMatchesSoFar(t *testing.T) {
	l := newLeague("chess", 1)
	resign := func(times int) { repeat(times, func() { l.forfeit("ada", "bob", 0) }) }
	resign(60)
	pair := l.pairs[l.key("ada", "bob")]
	assert.Len(t, pair.Recent, Window)
	assert.Equal(t, l.ratings["ada"], pair.TakeBack(1), "matches that left the window count too")
	assert.Zero(t, pair.TakeBack(1))
	assert.Zero(t, pair.TakeBack(0))
	assert.Empty(t, pair.Suspects())

	resign(10)
	assert.Len(t, pair.Suspects(), 1)
	pair.Dismiss(1)
	resign(69)
	assert.Empty(t, pair.Suspects())
	resign(1)
	assert.Len(t, pair.Suspects(), 1)
}

func TestOnlyABettorWhoProfitsAndBetsOnLittleElseIsFound(t *testing.T) {
	wins := []Bet{{1, 100, 150}, {2, 100, 150}, {3, 100, 150}}
	for name, test := range map[string]struct {
		bets  []Bet
		found bool
	}{
		"an insider":                {wins, true},
		"with small bets for cover": {append(wins[:3:3], Bet{7, 10, 0}, Bet{8, 10, 20}), true},
		"backs every favourite":     {append(wins[:3:3], Bet{7, 100, 150}, Bet{8, 100, 150}, Bet{9, 100, 0}), false},
		"loses more than it wins":   {append(wins[:3:3], Bet{4, 200, 0}), false},
		"wins on one match":         {[]Bet{wins[0], wins[0], wins[0]}, false},
	} {
		_, found := JudgeBets([]int64{1, 2, 3, 4}, test.bets)
		assert.Equal(t, test.found, found, name)
	}
}

func TestTheTailIsBinomialWhenTheOddsAreKnown(t *testing.T) {
	assert.InDelta(t, 56.0/1024, belief{}.atLeast(8, 10), 1e-6)
	assert.InDelta(t, 1, belief{mean: -1, variance: 2}.atLeast(0, 30), 1e-6)
}
