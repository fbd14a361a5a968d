package outage

import "time"

// tickInterval is how often a watched process shows that it is running.
const tickInterval = Tolerance / 5

// pauseWatch notices that the process did not run, as after SIGSTOP, the migration
// of a virtual machine or a laptop's sleep. The tracker's lock guards it.
type pauseWatch struct {
	watchers int
	// timer is nil while it is not running.
	timer *time.Timer
	// tickedAt has no monotonic reading, because on some systems that clock stops
	// during sleep while deadlines go on.
	tickedAt time.Time
}

// overdue reports a pause that the timer has yet to notice. When a process wakes,
// all its timers fire in any order, so a deadline may be judged before the next tick.
func (p *pauseWatch) overdue(now time.Time) bool {
	return p.watchers > 0 && now.Sub(p.tickedAt) >= Tolerance
}

// WatchPauses has pauses of the process count as outages, until [Tracker.UnwatchPauses]
// has been called as many times. With no watcher the tracker runs no timer.
func (t *Tracker) WatchPauses() {
	t.mu.Lock()
	defer t.mu.Unlock()
	p := &t.pauses
	p.watchers++
	if p.timer == nil {
		p.tickedAt = time.Now().Round(0)
		p.timer = time.AfterFunc(tickInterval, t.tick)
	}
}

// UnwatchPauses undoes one call of [Tracker.WatchPauses].
func (t *Tracker) UnwatchPauses() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.pauses.watchers--
}

func (t *Tracker) tick() {
	t.mu.Lock()
	p, now := &t.pauses, time.Now().Round(0)
	paused, pause := p.overdue(now), Outage{Cause: "paused", From: p.tickedAt, To: now}
	if paused {
		// Report does this too, but no deadline may be judged between the tick and the report.
		t.lastEnd = later(t.lastEnd, now)
	}
	p.tickedAt = now
	if p.watchers > 0 {
		p.timer.Reset(tickInterval)
	} else {
		p.timer = nil
	}
	t.mu.Unlock()
	if paused {
		t.Report(pause)
	}
}
