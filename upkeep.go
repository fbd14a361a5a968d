package parlor

import (
	"context"
	"sync"
	"time"
)

const (
	upkeepInterval = time.Minute
	demoLifetime   = time.Hour
)

// addUpkeep deletes, now and then, what is no longer to be kept.
func (s *Server) addUpkeep(context.Context) error {
	s.inBackground("upkeep", func(ctx context.Context) {
		for ticker := time.NewTicker(upkeepInterval); ctx.Err() == nil; {
			if err := s.store.PruneDemos(ctx, time.Now().Add(-demoLifetime)); err != nil && ctx.Err() == nil {
				s.config.Logger.Warn("cannot delete old matches", "error", err)
			}
			select {
			case <-ticker.C:
			case <-ctx.Done():
			}
		}
	})
	return nil
}

// inBackground runs work from the server's start until its close, which ends the
// context and waits.
func (s *Server) inBackground(what string, work func(context.Context)) {
	ctx, stop := context.WithCancel(context.Background())
	var running sync.WaitGroup
	s.onStart(func(context.Context) error {
		running.Go(func() { work(ctx) })
		return nil
	})
	s.onClose(waitFor(what, func() error {
		stop()
		running.Wait()
		return nil
	}))
}
