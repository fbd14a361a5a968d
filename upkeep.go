package parlor

import (
	"context"
	"time"
)

const (
	upkeepInterval = time.Minute
	demoLifetime   = time.Hour
)

// addUpkeep deletes, now and then, what is no longer to be kept.
func (s *Server) addUpkeep(context.Context) error {
	s.every(upkeepInterval, "upkeep", func(ctx context.Context) {
		if err := s.store.PruneDemos(ctx, time.Now().Add(-demoLifetime)); err != nil && ctx.Err() == nil {
			s.config.Logger.Warn("cannot delete old matches", "error", err)
		}
	})
	return nil
}
