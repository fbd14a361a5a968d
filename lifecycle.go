package parlor

import (
	"context"
	"fmt"
	"sync"
	"time"
)

func (s *Server) onStart(start func(context.Context) error) { s.starters = append(s.starters, start) }
func (s *Server) onClose(stop func(context.Context) error)  { s.closers = append(s.closers, stop) }

// waitFor makes a closer of something that may hang, as on a stuck disk.
func waitFor(what string, stop func() error) func(context.Context) error {
	return func(ctx context.Context) error {
		closed := make(chan error, 1)
		go func() { closed <- stop() }()
		select {
		case err := <-closed:
			return err
		case <-ctx.Done():
			return fmt.Errorf("closing %s: %w", what, context.Cause(ctx))
		}
	}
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
