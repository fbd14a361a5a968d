package room

import "time"

// This file decides what a deadline does, and keeps time that the server lost from
// counting against a player.

// applyDeadlines applies every deadline up to and including a moment, and reports
// whether there was one. A deadline that overlaps an outage is reset instead.
func (r *room) applyDeadlines(moment time.Time) (applied bool) {
	for !r.over() && !moment.Before(r.table.deadline) {
		if r.deadlineOverlapsOutage() {
			r.resetClock()
			return false
		}
		r.hub.config.Meter.DeadlineApplied(time.Since(r.table.deadline))
		_ = r.apply(&input{kind: inputDeadline})
		applied = true
	}
	return applied
}

// deadlineOverlapsOutage is for a deadline that has passed. It may wait a moment, to
// learn whether a call that was under way at the deadline hangs.
func (r *room) deadlineOverlapsOutage() bool {
	since, forPlayers := r.table.playerTimeSince()
	return forPlayers && (r.slowCommitEnd.After(since) || r.hub.config.Outages.Overlaps(since, r.table.deadline))
}

// resetClock gives the open turn or ready check the time that it began with.
func (r *room) resetClock() { _ = r.apply(&input{kind: inputReset}) }

// clockTimeLost is the part of the open turn, up to a command's receipt, that is not
// to be charged to a seat's own clock: all of it until the end of the last outage.
// A move that beats its deadline despite an outage causes no reset, but must not
// leave its player short of time for the rest of the game.
func (r *room) clockTimeLost(received time.Time) time.Duration {
	if r.table.match == nil || !r.table.onClock() {
		return 0
	}
	began, outageEnd := r.table.turn.began, latest(r.slowCommitEnd, r.hub.config.Outages.LastEnd())
	return max(0, min(outageEnd.Sub(began), received.Sub(began)))
}
