package wasm

import (
	"context"
	"fmt"
	"time"
)

const (
	// maxStretch is the most that counts between two checkpoints, which are about
	// 0.1 ms of work apart. More means that the machine was busy with other things.
	maxStretch = time.Millisecond
	// A guest rests after each stride. Yielding would not do: Go polls the network
	// promptly only when it has nothing else to run.
	stride = 2 * time.Millisecond
	rest   = 500 * time.Microsecond
	// A call that runs for longer than quickTime is slow.
	quickTime = 25 * time.Millisecond
)

// stopwatch counts the time for which one call has run.
type stopwatch struct {
	limit time.Duration
	// onSlow, if set, is asked once whether a slow call may go on.
	onSlow func() error

	used, restedAt time.Duration
	since          time.Time
}

type stopwatchKey struct{}

func newStopwatch(limit time.Duration) *stopwatch { return &stopwatch{limit: limit, since: time.Now()} }

func (w *stopwatch) context() context.Context {
	return context.WithValue(context.Background(), stopwatchKey{}, w)
}

// checkpoint runs on the guest's goroutine. An error ends the call.
func (w *stopwatch) checkpoint() error {
	now := time.Now()
	w.used, w.since = w.used+min(now.Sub(w.since), maxStretch), now
	if w.used > w.limit {
		return fmt.Errorf("it ran for more than the limit of %v", w.limit)
	}
	if ask := w.onSlow; ask != nil && w.used > quickTime {
		w.onSlow = nil
		return ask()
	}
	if w.used-w.restedAt >= stride {
		time.Sleep(rest)
		w.restedAt, w.since = w.used, time.Now()
	}
	return nil
}
