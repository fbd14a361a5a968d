package lobby

import (
	"context"
	"slices"
	"time"

	"github.com/parlor/parlor/wsproto"
)

const (
	sweepInterval = time.Second
	// ticketLapse ends a polled ticket whose owner has gone quiet.
	ticketLapse = 60 * time.Second
)

// sweep does what only the passing of time brings about, for as long as anybody
// is in line. In a cluster every node sweeps, so none is needed.
func (q *Queue) sweep() {
	for _, l := range q.knownLines() {
		q.endVoidSeatings(l)
		trial := l.draft()
		trial.Departures = nil // it is no edit, so it must not grow them in place
		if q.tidy(trial); trial.edited {
			_ = q.edit(l.GameID, q.tidy) // the next sweep tries again
		}
		q.Match(l.GameID)
	}

	q.mu.Lock()
	defer q.mu.Unlock()
	q.sweeper = nil
	for _, l := range q.lines {
		if len(l.Tickets) > 0 && !q.closed && q.sweeper == nil {
			q.sweeper = time.AfterFunc(sweepInterval, q.sweep)
		}
	}
}

// tidy ends the tickets that have lapsed, or whose sockets are gone.
func (q *Queue) tidy(l *line) {
	l.update(q.lapsed, func(t *ticket) { t.Polled = false })
	l.drop(TimedOut, unheld)
	l.release(q.void)
}

func (q *Queue) lapsed(t *ticket) bool {
	seen := t.HeardAt
	if !t.entered() {
		// A node that has just started has seen nobody yet.
		seen = slices.MaxFunc([]time.Time{t.CreatedAt, q.openedAt, q.presence.LastSeen(t.PlayerID)}, time.Time.Compare)
	}
	return t.Polled && !t.seating() && time.Since(seen) >= ticketLapse
}

// endVoidSeatings finishes the work of a node that died while it made a room.
func (q *Queue) endVoidSeatings(l *line) {
	ctx, cancel := context.WithTimeout(context.Background(), readTimeout)
	defer cancel()
	for _, t := range l.Tickets {
		if q.shared == nil || !t.seating() || !q.void(t.Seating) {
			continue
		}
		if _, err := q.hub.Feed(ctx, t.Seating.ID); err == nil || wsproto.CodeOf(err) == wsproto.CodeRoomNotFound {
			q.endSeating(l.GameID, t.Seating, err == nil)
		}
	}
}
