// Package ratelimit counts events in a sliding window. Unlike a token bucket,
// that gives limits such as "3 an hour" their plain meaning.
package ratelimit

import (
	"maps"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/parlor/parlor/wsproto"
)

// Window is a sliding-window rate limiter: each key may have a fixed number of events in any
// period of a fixed length. It is safe for concurrent use.
type Window struct {
	limit  int
	period time.Duration

	mu      sync.Mutex
	events  map[string][]time.Time
	sweptAt time.Time
}

// NewWindow returns a window whose limit is at least 1.
func NewWindow(limit int, period time.Duration) *Window {
	return &Window{limit: max(limit, 1), period: period, events: make(map[string][]time.Time)}
}

// Take counts an event and returns 0, or returns how long until one is allowed.
func (w *Window) Take(key string) (wait time.Duration) {
	w.mu.Lock()
	defer w.mu.Unlock()
	now := time.Now()
	expired := func(at time.Time) bool { return now.Sub(at) >= w.period }
	if expired(w.sweptAt) {
		w.sweptAt = now
		maps.DeleteFunc(w.events, func(_ string, events []time.Time) bool {
			return len(events) == 0 || expired(events[len(events)-1])
		})
	}
	events := slices.DeleteFunc(w.events[key], expired)
	if len(events) < w.limit {
		events = append(events, now)
	} else {
		wait = events[0].Add(w.period).Sub(now)
	}
	w.events[key] = events
	return wait
}

// Refund takes back the key's last event, for an attempt that failed and should not count.
func (w *Window) Refund(key string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if events := w.events[key]; len(events) > 0 {
		w.events[key] = events[:len(events)-1]
	}
}

// RetryAfter is the detail of a refusal that gives the whole seconds to wait.
const RetryAfter = "retryAfter"

// Refusal returns an error that says how long to wait.
func Refusal(wait time.Duration, code, format string, args ...any) error {
	return wsproto.Errorf(code, format, args...).With(RetryAfter, int(math.Ceil(wait.Seconds())))
}
