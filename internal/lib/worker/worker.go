// Package worker runs background work whose schedule is kept in the database.
package worker

import (
	"context"
	"log/slog"
	"time"
)

const (
	// idleCheck finds work that another process left behind.
	idleCheck  = 10 * time.Minute
	retryDelay = 2 * time.Second
)

// Step does what is due, and returns when more will be, or zero if it knows of none.
type Step func(context.Context) (next time.Time, err error)

// Loop repeats a step. It is safe for concurrent use.
type Loop struct{ woken chan struct{} }

// NewLoop returns a loop that may be woken before it runs.
func NewLoop() Loop { return Loop{make(chan struct{}, 1)} }

// Wake asks for a step soon. It never blocks.
func (l Loop) Wake() {
	select {
	case l.woken <- struct{}{}:
	default:
	}
}

// Run takes a step now, when one is due, and when woken, until ctx ends. A step
// that fails is tried again; only the first failure in a row is logged.
func (l Loop) Run(ctx context.Context, logger *slog.Logger, step Step) {
	for failing := false; ; {
		next, err := step(ctx)
		if ctx.Err() != nil {
			return
		}
		wait := idleCheck
		if err != nil {
			if wait = retryDelay; !failing {
				logger.Warn("background work failed; trying again", "error", err)
			}
		} else if !next.IsZero() {
			wait = min(wait, time.Until(next))
		}
		failing = err != nil
		select {
		case <-l.woken:
		case <-time.After(wait):
		case <-ctx.Done():
			return
		}
	}
}
