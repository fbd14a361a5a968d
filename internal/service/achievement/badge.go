package achievement

// badge is earned, once, by the match that takes a measure of a career to a goal.
type badge struct {
	// id is stored, so it must never change.
	id, name, description string
	goal                  int
	// measure never falls as a career goes on.
	measure func(*Career) int
}

// The goals for which a career keeps lists. It keeps no more entries than these.
const (
	gamesGoal     = 3
	opponentsGoal = 10
)

// badges are in the order in which they are shown.
var badges = []badge{
	{"first_win", "First win", "Win a rated match.", 1, wins},
	{"wins_10", "Contender", "Win 10 rated matches.", 10, wins},
	{"wins_100", "Centurion", "Win 100 rated matches.", 100, wins},
	{"matches_1000", "Veteran", "Play 1,000 rated matches.", 1000, func(c *Career) int { return c.Matches }},
	{"streak_3", "Hat trick", "Win 3 rated matches in a row.", 3, bestWinStreak},
	{"streak_10", "Unstoppable", "Win 10 rated matches in a row.", 10, bestWinStreak},
	{"days_7", "Regular", "Play a rated match on 7 days in a row.", 7, func(c *Career) int { return c.DayStreak.Best }},
	{"comeback", "Comeback", "Win straight after 5 losses in a row.", 5, func(c *Career) int { return c.BestComeback }},
	{"giant_killer", "Giant killer", "Beat a player rated 200 points above you.", 200, func(c *Career) int { return c.BestUpset }},
	{"opponents_10", "All comers", "Beat 10 different players.", opponentsGoal, func(c *Career) int { return len(c.Beaten) }},
	{"games_3", "All-rounder", "Win at 3 different games.", gamesGoal, func(c *Career) int { return len(c.GamesWon) }},
	{"rating_1600", "Expert", "Reach a rating of 1600 in any game.", 1600, bestRating},
	{"rating_1800", "Master", "Reach a rating of 1800 in any game.", 1800, bestRating},
}

func wins(c *Career) int          { return c.Wins }
func bestWinStreak(c *Career) int { return c.WinStreak.Best }
func bestRating(c *Career) int    { return c.BestRating }
