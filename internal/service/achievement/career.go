package achievement

import (
	"slices"
	"time"

	"github.com/parlor/parlor/internal/service/history"
)

// Career sums up a player's rated matches in all games. It is stored as JSON, and its
// size is bounded. The zero value is that of a player who has not played.
type Career struct {
	Matches   int    `json:"matches"`
	Wins      int    `json:"wins"`
	WinStreak Streak `json:"winStreak"`
	DayStreak Streak `json:"dayStreak"`
	// LastDay is the [dayOf] the latest match.
	LastDay    int64 `json:"lastDay"`
	LossStreak int   `json:"lossStreak"`
	// BestComeback is the longest run of losses that a win ended.
	BestComeback int `json:"bestComeback"`
	// BestUpset is the most by which a beaten player's rating was higher.
	BestUpset  int      `json:"bestUpset"`
	BestRating int      `json:"bestRating"`
	GamesWon   []string `json:"gamesWon"`
	Beaten     []string `json:"beaten"`
}

// Streak is a run of wins or of days.
type Streak struct {
	Current int `json:"current"`
	Best    int `json:"best"`
}

func (s *Streak) extend() {
	s.Current++
	s.Best = max(s.Best, s.Current)
}

// dayOf numbers the days in UTC, so that all nodes agree, whatever their time zones.
func dayOf(t time.Time) int64 { return t.Unix() / (24 * 60 * 60) }

// add puts a match on the career of one of its seats, and returns the badges that it earns.
func (c *Career) add(match *history.Match, seat int) (earned []Award) {
	before := *c
	c.Matches++
	c.BestRating = max(c.BestRating, match.Result.Ratings[seat].After)
	c.addDay(dayOf(match.FinishedAt.Time))
	switch match.Players[seat].Outcome {
	case history.Win:
		c.addWin(match, seat)
	case history.Loss:
		c.WinStreak.Current = 0
		c.LossStreak++
	default:
		c.WinStreak.Current, c.LossStreak = 0, 0
	}
	for _, badge := range badges {
		if badge.measure(&before) < badge.goal && badge.measure(c) >= badge.goal {
			earned = append(earned, Award{BadgeID: badge.id, RoomID: match.RoomID, GameID: match.GameID, EarnedAt: match.FinishedAt})
		}
	}
	return earned
}

func (c *Career) addDay(day int64) {
	if day <= c.LastDay {
		return // around midnight, results may be stored slightly out of the order of their times
	}
	if day > c.LastDay+1 {
		c.DayStreak.Current = 0
	}
	c.DayStreak.extend()
	c.LastDay = day
}

func (c *Career) addWin(match *history.Match, seat int) {
	c.Wins++
	c.WinStreak.extend()
	c.BestComeback = max(c.BestComeback, c.LossStreak)
	c.LossStreak = 0
	c.GamesWon = addDistinct(c.GamesWon, match.GameID, gamesGoal)
	ratings := match.Result.Ratings
	for other, player := range match.Players {
		if player.Outcome != history.Win { // a partner who also won has not been beaten
			c.Beaten = addDistinct(c.Beaten, player.ID, opponentsGoal)
			c.BestUpset = max(c.BestUpset, ratings[other].Before-ratings[seat].Before)
		}
	}
}

func addDistinct(list []string, entry string, limit int) []string {
	if len(list) >= limit || slices.Contains(list, entry) {
		return list
	}
	return append(list, entry)
}
