package worker

import (
	"context"
	"log/slog"
	"time"
)

// Backoff is the delay before another attempt. It doubles from Min up to Max.
type Backoff struct{ Min, Max time.Duration }

// Retry calls attempt until it succeeds, and logs only its first failure. It returns an
// error only if ctx ends first.
func Retry(ctx context.Context, logger *slog.Logger, backoff Backoff, attempt func() error) error {
	var delay time.Duration
	for ctx.Err() == nil {
		err := attempt()
		if err == nil {
			return nil
		}
		if delay == 0 && ctx.Err() == nil {
			logger.Warn("background work failed; trying again", "error", err)
		}
		delay = min(max(2*delay, backoff.Min), backoff.Max)
		_ = Sleep(ctx, delay) // the loop's condition sees that ctx has ended
	}
	return ctx.Err()
}

// Sleep waits for a time, or until ctx ends, and returns the context's error.
func Sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
	case <-ctx.Done():
	}
	return ctx.Err()
}
