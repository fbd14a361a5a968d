package app

import (
	"context"
	"errors"
	"time"

	"github.com/parlor/parlor/internal/compat/reversiclub"
	"github.com/parlor/parlor/internal/store"
)

const (
	upkeepInterval = time.Minute
	demoLifetime   = time.Hour
)

// runUpkeep deletes, at intervals, the matches that are no longer to be kept.
func runUpkeep(config Config, db *store.Store, club *reversiclub.Club, life *lifecycle) {
	life.every(upkeepInterval, "upkeep", func(ctx context.Context) {
		err := errors.Join(db.PruneDemos(ctx, time.Now().Add(-demoLifetime)), pruneMatches(ctx, db, config.Retain))
		if err != nil && ctx.Err() == nil {
			config.Logger.Warn("cannot delete old matches", "error", err)
		}
		var keptSince time.Time
		if config.Retain > 0 {
			keptSince = time.Now().Add(-config.Retain)
		}
		club.ForgetFinished(time.Now().Add(-demoLifetime), keptSince)
	})
}

// pruneMatches deletes old matches and entries of the ledger. Matches that the Reversi club
// has yet to count are only counted now, and deleted by the next call. By then any request
// that was reading them has ended.
func pruneMatches(ctx context.Context, db *store.Store, retain time.Duration) error {
	if retain == 0 {
		return nil
	}
	if err := db.PruneLedger(ctx, time.Now().Add(-retain)); err != nil {
		return err
	}
	untallied, err := db.PruneMatches(ctx, time.Now().Add(-retain))
	if err != nil {
		return err
	}
	return reversiclub.TallyRounds(ctx, db, untallied)
}
