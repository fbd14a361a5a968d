package wasm

import (
	"context"
	"fmt"
	"time"
)

const (
	// maxInterval is the most time that is charged between two checkpoints. They are about
	// 0.1 ms of work apart, so a longer interval was spent waiting for a processor.
	maxInterval = time.Millisecond
	// A guest sleeps for sleepTime after each timeSlice of work. Yielding would not be enough:
	// Go polls the network promptly only when it has nothing else to run.
	timeSlice = 2 * time.Millisecond
	sleepTime = 500 * time.Microsecond
	// A call that runs for longer than quickTime is slow.
	quickTime = 25 * time.Millisecond
)

// stopwatch counts the time for which one call has run.
type stopwatch struct {
	limit time.Duration
	// onSlow, if set, is asked once whether a slow call may go on.
	onSlow func() error

	used, usedAtSleep time.Duration
	since             time.Time
}

type stopwatchKey struct{}

func newStopwatch(limit time.Duration) *stopwatch { return &stopwatch{limit: limit, since: time.Now()} }

func (w *stopwatch) context() context.Context {
	return context.WithValue(context.Background(), stopwatchKey{}, w)
}

// checkpoint runs on the guest's goroutine. An error ends the call.
func (w *stopwatch) checkpoint() error {
	now := time.Now()
	w.used, w.since = w.used+min(now.Sub(w.since), maxInterval), now
	if w.used > w.limit {
		return fmt.Errorf("it ran for more than the limit of %v", w.limit)
	}
	if ask := w.onSlow; ask != nil && w.used > quickTime {
		w.onSlow = nil
		return ask()
	}
	if w.used-w.usedAtSleep >= timeSlice {
		time.Sleep(sleepTime)
		w.usedAtSleep, w.since = w.used, time.Now()
	}
	return nil
}
