// Package achievement awards badges and counts streaks, from the rated results of every game.
package achievement

import (
	"context"
	"slices"
	"time"

	"github.com/parlor/parlor/internal/service/aftermath"
	"github.com/parlor/parlor/wsproto"
)

// readerPatience is how long a reader waits for the newest results to be counted. After an
// upgrade there may be years of matches to count, and the reader gets what there is so far.
const readerPatience = 2 * time.Second

// Award says which match earned a badge.
type Award struct {
	BadgeID        string
	RoomID, GameID string
	EarnedAt       wsproto.Time
}

// Store keeps careers and badges.
type Store interface {
	// UpdateCareers changes the careers of some players, and stores the badges that the
	// change returns, in one transaction with the claim.
	UpdateCareers(claim aftermath.Claim, playerIDs []string, change func(playerID string, career *Career) []Award) error
	// Career returns a player's career and badges.
	Career(ctx context.Context, playerID string) (Career, []Award, error)
}

// Service follows results, and reports achievements. It is safe for concurrent use.
type Service struct {
	store    Store
	progress *aftermath.Progress
}

// NewService adds the follower that counts matches, beginning with the first ever stored.
func NewService(store Store, followers *aftermath.Service) *Service {
	s := &Service{store: store}
	s.progress = followers.Add(aftermath.Follower{Name: "achievements", Handle: s.count})
	return s
}

// count reads and writes each player's career once, however many of the matches are theirs.
func (s *Service) count(_ context.Context, claim aftermath.Claim, matches []aftermath.Match) error {
	type appearance struct{ match, seat int }
	var playerIDs []string
	appearances := make(map[string][]appearance)
	for i := range matches {
		if !matches[i].IsRated() {
			continue
		}
		for seat, player := range matches[i].Players {
			if appearances[player.ID] == nil {
				playerIDs = append(playerIDs, player.ID)
			}
			appearances[player.ID] = append(appearances[player.ID], appearance{i, seat})
		}
	}
	if len(playerIDs) == 0 {
		return nil
	}
	return s.store.UpdateCareers(claim, playerIDs, func(playerID string, career *Career) (earned []Award) {
		for _, a := range appearances[playerID] {
			earned = append(earned, career.add(&matches[a.match].Match, a.seat)...)
		}
		return earned
	})
}

// Report is what a player has achieved.
type Report struct {
	// Badges has every badge, earned or not.
	Badges  []Badge `json:"badges"`
	Streaks Streaks `json:"streaks"`
}

// Streaks are a player's runs of wins, and of days with a rated match.
type Streaks struct {
	Wins Streak `json:"wins"`
	Days Streak `json:"days"`
}

// Badge is how far a player is with one badge.
type Badge struct {
	ID          string `json:"id"`
	Name        string `json:"name"`
	Description string `json:"description"`
	// Progress is the nearest that the player has come to Goal.
	Progress int `json:"progress"`
	Goal     int `json:"goal"`
	// EarnedAt, RoomID and GameID are those of the match that earned it, if any has.
	EarnedAt wsproto.Time `json:"earnedAt"`
	RoomID   string       `json:"roomId,omitempty"`
	GameID   string       `json:"gameId,omitempty"`
}

// Of returns a player's achievements, with the matches that have just ended counted.
func (s *Service) Of(ctx context.Context, playerID string) (Report, error) {
	waiting, cancel := context.WithTimeout(ctx, readerPatience)
	defer cancel()
	_ = s.progress.CatchUp(waiting) // a report that lags is better than none, and the follower logs its own failures
	career, awards, err := s.store.Career(ctx, playerID)
	if err != nil {
		return Report{}, err
	}
	return reportOf(&career, awards, time.Now()), nil
}

func reportOf(career *Career, awards []Award, now time.Time) Report {
	report := Report{Streaks: Streaks{Wins: career.WinStreak, Days: career.DayStreak}}
	if dayOf(now) > career.LastDay+1 {
		report.Streaks.Days.Current = 0 // a whole day has passed without a match
	}
	for _, b := range badges {
		badge := Badge{ID: b.id, Name: b.name, Description: b.description, Progress: min(b.measure(career), b.goal), Goal: b.goal}
		if i := slices.IndexFunc(awards, func(award Award) bool { return award.BadgeID == b.id }); i >= 0 {
			badge.EarnedAt, badge.RoomID, badge.GameID = awards[i].EarnedAt, awards[i].RoomID, awards[i].GameID
		}
		report.Badges = append(report.Badges, badge)
	}
	return report
}
