package app

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"
)

// lifecycle collects what a server's parts need done at its start and at its close.
type lifecycle struct {
	// starters run in order, once the live rooms are back. closers run in reverse order.
	starters, closers []func(context.Context) error

	closeOnce sync.Once
	closeErr  error
}

func (l *lifecycle) onStart(start func(context.Context) error) {
	l.starters = append(l.starters, start)
}

func (l *lifecycle) onClose(stop func(context.Context) error) { l.closers = append(l.closers, stop) }

func (l *lifecycle) start(ctx context.Context) error {
	for _, start := range l.starters {
		if err := start(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (l *lifecycle) close(ctx context.Context) error {
	l.closeOnce.Do(func() {
		for _, stop := range slices.Backward(l.closers) {
			l.closeErr = errors.Join(l.closeErr, stop(ctx))
		}
	})
	return l.closeErr
}

// waitFor makes a closer of a function that may hang, as on a stuck disk. The closer
// stops waiting for it when its context ends.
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

// inBackground runs work from the server's start. Closing the server ends the work's
// context, and waits for it to return.
func (l *lifecycle) inBackground(what string, work func(context.Context)) {
	ctx, stop := context.WithCancel(context.Background())
	var running sync.WaitGroup
	l.onStart(func(context.Context) error {
		running.Go(func() { work(ctx) })
		return nil
	})
	l.onClose(waitFor(what, func() error {
		stop()
		running.Wait()
		return nil
	}))
}

// every runs work in the background, at the start and then at intervals.
func (l *lifecycle) every(interval time.Duration, what string, work func(context.Context)) {
	l.inBackground(what, func(ctx context.Context) {
		ticker := time.NewTicker(interval)
		defer ticker.Stop()
		for ctx.Err() == nil {
			work(ctx)
			select {
			case <-ticker.C:
			case <-ctx.Done():
			}
		}
	})
}
