// Package worker runs background work, and tries it again when it fails.
package worker

import (
	"context"
	"log/slog"
	"time"
)

// idleCheck is the longest wait between steps. It finds work that another process left behind.
const idleCheck = 10 * time.Minute

var stepBackoff = Backoff{Min: time.Second, Max: 2 * time.Second}

// Step does the work that is due. It returns the time at which more will be due, or
// the zero time if it knows of none.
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
// that fails is repeated by [Retry].
func (l Loop) Run(ctx context.Context, logger *slog.Logger, step Step) {
	for {
		var next time.Time
		stopped := Retry(ctx, logger, stepBackoff, func() (err error) {
			next, err = step(ctx)
			return err
		})
		if stopped != nil {
			return
		}
		wait := idleCheck
		if !next.IsZero() {
			wait = min(wait, time.Until(next))
		}
		select {
		case <-l.woken:
		case <-time.After(wait):
		case <-ctx.Done():
			return
		}
	}
}
