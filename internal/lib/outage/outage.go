// Package outage keeps track of when a service could not serve its clients, so
// that a deadline which overlaps such a time need not be held against them.
//
// Any part of a process can report an interval once it is over. Two kinds of outage
// cannot wait for that, because a deadline may pass while they last: a call that
// hangs, for which there is [Tracker.Begin], and a process that is paused, for which
// there is [Tracker.WatchPauses].
//
// Report only what a client cannot bring about. Otherwise a client that is short of
// time could buy more.
package outage

import (
	"sync"
	"time"
)

// Tolerance is how long a call may take, or the process may be paused, before that
// counts as an outage.
const Tolerance = 500 * time.Millisecond

// Outage is an interval in which clients could not be served.
type Outage struct {
	// Cause is one of a few fixed words, such as "database", fit for a metric's label.
	Cause    string
	From, To time.Time
	// Remote marks an outage of another process, which [Tracker.Status] leaves out.
	Remote bool
}

// Tracker collects the outages that concern one process. It is safe for concurrent
// use, and the zero value is ready.
type Tracker struct {
	// Observe, if set before first use, is told of each reported outage.
	Observe func(Outage)

	mu sync.Mutex
	// A deadline is judged when it passes, so only the end of the latest outage matters.
	lastEnd, lastLocalEnd time.Time
	calls                 map[*Call]struct{}
	pauses                pauseWatch
}

// Report records an outage that is over, or the part of one that has passed so far.
func (t *Tracker) Report(outage Outage) {
	t.mu.Lock()
	t.lastEnd = later(t.lastEnd, outage.To)
	if !outage.Remote {
		t.lastLocalEnd = later(t.lastLocalEnd, outage.To)
	}
	t.mu.Unlock()
	if t.Observe != nil {
		t.Observe(outage)
	}
}

// ReportSince records an outage of this process from a moment until now.
func (t *Tracker) ReportSince(cause string, from time.Time) {
	t.Report(Outage{Cause: cause, From: from, To: time.Now()})
}

// LastEnd returns the last moment that is known to lie in an outage: the present if
// one is going on, and the zero time if there has been none. It does not wait.
func (t *Tracker) LastEnd() time.Time {
	t.mu.Lock()
	defer t.mu.Unlock()
	now := time.Now()
	if t.pauses.overdue(now) {
		return now
	}
	for call := range t.calls {
		if call.overdue(now) {
			return now
		}
	}
	return t.lastEnd
}

// Overlaps reports whether there was an outage between a start and a deadline that
// has just passed. A call that was under way at the deadline may yet turn out to
// hang, so Overlaps waits for such calls, for at most [Tolerance] past the deadline.
func (t *Tracker) Overlaps(start, deadline time.Time) bool {
	for {
		// The order matters: a call is reported before it stops being pending.
		pending := t.callBegunBy(deadline)
		if t.LastEnd().After(start) {
			return true
		}
		if pending == nil {
			return false
		}
		select {
		case <-pending.ended:
		case <-time.After(time.Until(pending.began.Add(Tolerance))):
		}
	}
}

// Status is what one process tells others of its own outages. It holds ages rather
// than times, so it means the same on a machine whose clock differs.
type Status struct {
	// SinceOutage is the time since the last outage ended, or nil if there was none.
	SinceOutage *time.Duration `json:"sinceOutage,omitempty"`
	// OldestCall is the age of the oldest call that is under way.
	OldestCall time.Duration `json:"oldestCall,omitempty"`
}

// Status describes this process alone. If it passed on what others have reported,
// two processes would keep each other's outages alive.
func (t *Tracker) Status() Status {
	t.mu.Lock()
	defer t.mu.Unlock()
	var status Status
	now := time.Now()
	if !t.lastLocalEnd.IsZero() {
		status.SinceOutage = new(now.Sub(t.lastLocalEnd))
	}
	for call := range t.calls {
		if !call.remote {
			status.OldestCall = max(status.OldestCall, now.Sub(call.began))
		}
	}
	return status
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}
