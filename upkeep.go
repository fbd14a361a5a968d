package parlor

import (
	"context"
	"errors"
	"time"

	"github.com/parlor/parlor/internal/compat/reversiclub"
)

const (
	upkeepInterval = time.Minute
	demoLifetime   = time.Hour
)

// addUpkeep deletes what is no longer to be kept.
func (s *Server) addUpkeep(context.Context) error {
	s.every(upkeepInterval, "upkeep", func(ctx context.Context) {
		err := errors.Join(s.store.PruneDemos(ctx, time.Now().Add(-demoLifetime)), s.pruneMatches(ctx))
		if err != nil && ctx.Err() == nil {
			s.config.Logger.Warn("cannot delete old matches", "error", err)
		}
	})
	return nil
}

// pruneMatches leaves a match that it has to tally for the next round, by when
// any request that was tallying it too has ended.
func (s *Server) pruneMatches(ctx context.Context) error {
	if s.config.Retain == 0 {
		return nil
	}
	untallied, err := s.store.PruneMatches(ctx, time.Now().Add(-time.Duration(s.config.Retain)))
	if err != nil {
		return err
	}
	return reversiclub.TallyRounds(ctx, s.store, untallied)
}
