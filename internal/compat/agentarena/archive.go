package agentarena

import (
	"context"
	"time"

	"github.com/parlor/parlor/internal/service/history"
)

// Archive answers the arena's questions about finished matches. Its lists of
// matches have the last to finish first.
type Archive interface {
	// ArenaMatches leaves out qualifications.
	ArenaMatches(ctx context.Context, limit, offset int) ([]history.Match, error)
	// RatedMatches are those on a player's record.
	RatedMatches(ctx context.Context, playerID string, limit int) ([]history.Match, error)
	// ArenaRank is 1, plus the players above a rating who are rated or qualified.
	ArenaRank(ctx context.Context, rating int) (int, error)
	// StandingsSince ranks by rating those who have finished a rated match since a
	// time, with their record since then.
	StandingsSince(ctx context.Context, since time.Time, limit, offset int) ([]history.Standing, error)
}
