package parlor

import (
	"context"
	"sync"
	"time"
)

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

// every runs work in the background, at the start and then at intervals.
func (s *Server) every(interval time.Duration, what string, work func(context.Context)) {
	s.inBackground(what, func(ctx context.Context) {
		for ticker := time.NewTicker(interval); ctx.Err() == nil; {
			work(ctx)
			select {
			case <-ticker.C:
			case <-ctx.Done():
			}
		}
	})
}
