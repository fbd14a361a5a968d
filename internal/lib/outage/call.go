package outage

import "time"

// Call is a wait for something that clients depend on, such as a database. From
// [Tolerance] after its start until its end, an outage is going on.
type Call struct {
	tracker *Tracker
	cause   string
	began   time.Time
	remote  bool
	ended   chan struct{}
}

// Begin starts a call, which must be ended. Use it only for calls that are quick
// whatever a client asks for.
func (t *Tracker) Begin(cause string) *Call {
	return t.add(&Call{cause: cause, began: time.Now()})
}

// AwaitStatus takes in the status of another process, and starts the wait for its
// next one. If that process falls silent, or one of its calls hangs, the wait
// becomes an outage here. End the previous wait only after starting this one.
func (t *Tracker) AwaitStatus(cause string, last Status) *Call {
	now := time.Now()
	if last.SinceOutage != nil {
		t.mu.Lock()
		t.lastEnd = later(t.lastEnd, now.Add(-*last.SinceOutage))
		t.mu.Unlock()
	}
	return t.add(&Call{cause: cause, began: now.Add(-last.OldestCall), remote: true})
}

func (t *Tracker) add(call *Call) *Call {
	call.tracker, call.ended = t, make(chan struct{})
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.calls == nil {
		t.calls = make(map[*Call]struct{})
	}
	t.calls[call] = struct{}{}
	return call
}

// End ends the call, and reports it as an outage if it failed or took too long.
func (c *Call) End(failed bool) {
	now := time.Now()
	if failed || c.overdue(now) {
		c.tracker.Report(Outage{Cause: c.cause, From: c.began, To: now, Remote: c.remote})
	}
	c.tracker.mu.Lock()
	delete(c.tracker.calls, c)
	c.tracker.mu.Unlock()
	close(c.ended)
}

func (c *Call) overdue(now time.Time) bool { return now.Sub(c.began) >= Tolerance }

// callBegunBy returns any call under way that began at or before a moment, or nil.
func (t *Tracker) callBegunBy(moment time.Time) *Call {
	t.mu.Lock()
	defer t.mu.Unlock()
	for call := range t.calls {
		if !call.began.After(moment) {
			return call
		}
	}
	return nil
}
