package achievement

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/wsproto"
)

var noon = time.Date(2027, time.March, 1, 12, 0, 0, 0, time.UTC)

// play gives a new player a match for each letter of W, D and L. It returns the position,
// from 1, of the match that earned each badge.
func play(t *testing.T, results string, adjust func(i int, match *history.Match)) (career Career, earnedBy map[string]int) {
	outcomes := map[rune][2]history.Outcome{'W': {history.Win, history.Loss}, 'D': {history.Draw, history.Draw}, 'L': {history.Loss, history.Win}}
	earnedBy = make(map[string]int)
	for i, letter := range results {
		match := history.Match{
			GameID: "chess", FinishedAt: wsproto.TimeOf(noon),
			Players: []history.Player{{ID: "ada", Outcome: outcomes[letter][0]}, {ID: "bob", Outcome: outcomes[letter][1]}},
			Result:  wsproto.MatchResult{Ratings: []wsproto.RatingChange{{Before: 1500, After: 1500}, {Before: 1500, After: 1500}}},
		}
		if adjust != nil {
			adjust(i, &match)
		}
		for _, award := range career.add(&match, 0) {
			assert.NotContains(t, earnedBy, award.BadgeID, "a badge is earned once")
			earnedBy[award.BadgeID] = i + 1
		}
	}
	return career, earnedBy
}

func TestEachBadgeIsEarnedByTheMatchThatReachesItsGoal(t *testing.T) {
	repeat := strings.Repeat
	rising := func(i int, m *history.Match) { m.Result.Ratings[0].After = []int{1599, 1600, 1400, 1799, 1800}[i] }
	tests := map[string]struct {
		results string
		adjust  func(i int, m *history.Match)
		want    int
	}{
		"first_win":    {"LDWW", nil, 3},
		"wins_10":      {repeat("LW", 11), nil, 20},
		"wins_100":     {repeat("DW", 101), nil, 200},
		"matches_1000": {repeat("L", 1001), nil, 1000},
		"streak_3":     {"WWDWWLWWWLWWW", nil, 9},
		"streak_10":    {repeat("W", 9) + "L" + repeat("W", 11), nil, 20},
		"comeback":     {"LLLLW" + "LLLLLDW" + "LLLLLW", nil, 18},
		"rating_1600":  {"DDDDD", rising, 2},
		"rating_1800":  {"DDDDD", rising, 5},
		"giant_killer": {"WDWW", func(i int, m *history.Match) { m.Result.Ratings[1].Before = []int{1699, 1900, 1700, 1900}[i] }, 3},
		"opponents_10": {repeat("W", 30), func(i int, m *history.Match) { m.Players[1].ID = fmt.Sprint(i / 2) }, 19},
		"games_3":      {"WWLWW", func(i int, m *history.Match) { m.GameID = []string{"a", "a", "b", "c", "d"}[i] }, 5},
		"days_7": {repeat("L", 12), func(i int, m *history.Match) {
			m.FinishedAt.Time = noon.AddDate(0, 0, []int{0, 1, 3, 4, 4, 5, 4, 6, 7, 8, 9, 10}[i])
		}, 11},
	}
	assert.Len(t, tests, len(badges))
	for id, test := range tests {
		_, earnedBy := play(t, test.results, test.adjust)
		assert.Equal(t, test.want, earnedBy[id], id)
	}
}

func TestAPartnerWhoAlsoWonHasNotBeenBeaten(t *testing.T) {
	career, _ := play(t, "W", func(_ int, m *history.Match) {
		m.Players = append(m.Players, history.Player{ID: "partner", Outcome: history.Win})
		m.Result.Ratings = append(m.Result.Ratings, wsproto.RatingChange{Before: 2000})
	})
	assert.Equal(t, []string{"bob"}, career.Beaten)
	assert.Zero(t, career.BestUpset)
}

func TestAStreakOfDaysEndsWithAWholeDayWithoutAMatch(t *testing.T) {
	career, _ := play(t, "LL", func(i int, m *history.Match) { m.FinishedAt.Time = noon.AddDate(0, 0, i-1) })
	midnight := noon.Add(36 * time.Hour)
	assert.Equal(t, Streak{Current: 2, Best: 2}, reportOf(&career, nil, midnight.Add(-time.Second)).Streaks.Days)
	assert.Equal(t, Streak{Current: 0, Best: 2}, reportOf(&career, nil, midnight).Streaks.Days)
}
