package matchreport

import (
	"encoding/json"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/parlor/parlor/internal/contest"
)

// addPair adds a match from each seat. A result is the winner's index, or -1 for a draw.
// Pairs with the same game are repeats.
func addPair(tally *Tally, a, b int, results [2]int, game any) {
	for i, bots := range [][]int{{a, b}, {b, a}} {
		m := Match{Number: tally.Count() + 1, Set: tally.Count() / 2, Bots: bots, Scores: []int{0, 0}, Reason: "normal", Fingerprint: fmt.Sprint(bots, game)}
		for seat, index := range bots {
			if index == results[i] {
				m.WinnerSeats, m.Scores[seat] = []int{seat}, 1
			}
		}
		tally.Add(m)
	}
}

func TestRepeatsShowNoMoreThanTheGamesThatTheyRepeat(t *testing.T) {
	for _, bots := range [][]string{{"a", "b"}, {"a", "b", "c"}} {
		reportOf := func(repeats int) *Report {
			tally := NewTally(Terms{Bots: bots})
			for range repeats {
				for other := 1; other < len(bots); other++ {
					addPair(tally, 0, other, [2]int{0, -1}, "the same")
				}
			}
			return tally.Report()
		}
		once, often := reportOf(1), reportOf(100)
		assert.Equal(t, once.DistinctGames, often.DistinctGames)
		assert.InDelta(t, float64(once.Bots[0].EloLow), float64(often.Bots[0].EloLow), 0.1)
		assert.Negative(t, float64(often.Bots[0].EloLow))
		assert.Empty(t, once.Warnings)
		assert.Len(t, often.Warnings, 1)
		assert.NotContains(t, often.Conclusion(), "played best")
	}
}

func TestJSONKeepsItsFieldsAndHasNoInfinity(t *testing.T) {
	tally := NewTally(Terms{GameID: "chess", Seed: 7, Bots: []string{"a", "b"}, SPRT: &contest.SPRT{Elo1: 5}})
	for game := range 10 {
		addPair(tally, 0, 1, [2]int{0, 0}, game)
	}
	data, err := json.Marshal(tally.Report())
	require.NoError(t, err)
	assert.JSONEq(t, `{"name":"a","rank":1,"wins":20,"draws":0,"losses":0,"score":1,"elo":null,"eloLow":166.2,"eloHigh":null,"faults":0,
		"against":[{"points":0,"matches":0},{"points":20,"matches":20}]}`, gjson.GetBytes(data, "bots.0").Raw)
	assert.Equal(t, `["chess",7,20,20,{"normal":20},null,[0,0,0,0,10]]`,
		gjson.GetBytes(data, "[gameId,seed,matches,distinctGames,reasons,sprt.verdict,sprt.pairs]").Raw)
	assert.InDelta(t, 2.944, gjson.GetBytes(data, "sprt.upper").Float(), 0.001)
}

func TestATestTakesPairsInOrderAndKeepsItsFirstVerdict(t *testing.T) {
	terms := Terms{Bots: []string{"a", "b"}, SPRT: &contest.SPRT{Elo1: 100}}
	inOrder, reversed := NewTally(terms), NewTally(terms)
	for game := range 200 {
		winner := min(1, game/20)
		addPair(inOrder, 0, 1, [2]int{winner, winner}, game)
	}
	for _, m := range slices.Backward(inOrder.Matches()) {
		require.False(t, reversed.IsTestOver())
		reversed.Add(m)
	}
	assert.Equal(t, contest.H1, *inOrder.Report().SPRT.Verdict)
	assert.Equal(t, inOrder.Report().SPRT, reversed.Report().SPRT)
}

func TestRatingsAllowForWhomABotMet(t *testing.T) {
	tally := NewTally(Terms{Bots: []string{"weak", "=best", "good", "worst", "absent"}})
	for game := range 30 {
		addPair(tally, 1, 2, [2]int{1, -1}, game)
		addPair(tally, 2, 0, [2]int{2, -1}, game)
		addPair(tally, 0, 3, [2]int{0, 0}, game)
	}
	report := tally.Report()
	assert.Greater(t, report.Bots[0].Score, report.Bots[2].Score)
	assert.Greater(t, report.Bots[2].Elo, report.Bots[0].Elo)
	assert.Contains(t, report.Warnings[0], "2 groups that have not met")
	assert.Regexp(t, `\n1\. =best +- +45/60 +- +- +-\n`, report.String())
	assert.Contains(t, string(report.StandingsCSV()), "\n1,'=best,60,30,30,0,0.75,")
	assert.Contains(t, string(tally.MatchesCSV()), "\n1,0,'=best,1,good,0,'=best,normal,,,\n")
}

func TestACardGameIsJudgedByWinsAndByChips(t *testing.T) {
	tally := NewTally(Terms{Bots: []string{"often", "big"}, HasSecrets: true})
	for i := range 200 {
		m := Match{Number: i + 1, Set: i, Bots: []int{0, 1}, WinnerSeats: []int{0}, Scores: []int{5, -5}, Fingerprint: fmt.Sprint(i)}
		if i%4 == 0 {
			m.WinnerSeats, m.Scores = []int{1}, []int{-95, 95}
		}
		tally.Add(m)
	}
	report := tally.Report()
	assert.EqualValues(t, 20, report.Bots[1].MeanScore)
	assert.Equal(t, "By wins, often is best. By mean score, big is best.", report.Conclusion())
}

func TestABotThatHasNotPlayedIsLastAndHasNoFigures(t *testing.T) {
	tally := NewTally(Terms{Bots: []string{"idle", "a", "b"}})
	addPair(tally, 1, 2, [2]int{1, 1}, "")
	report := tally.Report()
	assert.Equal(t, []int{1, 2, 0}, report.Ranked())
	assert.Regexp(t, `\nidle +0 +0 +0 +- +- +-\n`, report.Standings())
	assert.Contains(t, string(report.StandingsCSV()), "\n3,idle,0,0,0,0,,,,,0,")
}

func TestColumnsLineUpAfterWideLettersAndCombiningAccents(t *testing.T) {
	assert.Equal(t, "李明  1\nZoe\u0308   2\nAda   3\n", aligned([][]string{{"李明", "1"}, {"Zoe\u0308", "2"}, {"Ada", "3"}}))
}
