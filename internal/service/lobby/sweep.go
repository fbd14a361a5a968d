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

// sweep ends the tickets that have lapsed and seats the players who can now be seated.
// It repeats for as long as anybody is in line. In a cluster every node sweeps, so the
// queue depends on no single node.
func (q *Queue) sweep() {
	for _, l := range q.knownLines() {
		q.endVoidSeatings(l)
		q.endAbandoned(l)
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

// endAbandoned ends the tickets that have lapsed, or whose sockets are gone. It finds
// them before the edit, because that takes calls to other services.
func (q *Queue) endAbandoned(seen *line) {
	lapsedHeartbeats, voidHolders := make(map[string]time.Time), make(map[claim]bool)
	for _, t := range seen.Tickets {
		if q.lapsed(t) {
			lapsedHeartbeats[t.ID] = t.HeardAt
		}
		for _, holder := range t.Holders {
			if q.void(holder) {
				voidHolders[holder] = true
			}
		}
	}
	if len(lapsedHeartbeats) == 0 && len(voidHolders) == 0 {
		return
	}
	stillLapsed := func(t *ticket) bool {
		heardAt, lapsed := lapsedHeartbeats[t.ID]
		return lapsed && t.HeardAt.Equal(heardAt) && !t.seating()
	}
	_ = q.edit(seen.GameID, func(l *line) { // if this fails, the next sweep tries again
		l.update(stillLapsed, func(t *ticket) { t.Polled = false })
		l.drop(TimedOut, unheld)
		l.release(func(holder claim) bool { return voidHolders[holder] })
	})
}

// lapsed reports whether a polled ticket's player has been silent for too long. Time
// in which the server could not have heard them does not count.
func (q *Queue) lapsed(t *ticket) bool {
	if !t.Polled || t.seating() {
		return false
	}
	signs := []time.Time{t.CreatedAt, t.HeardAt, q.openedAt, q.outages.LastEnd()}
	if time.Since(slices.MaxFunc(signs, time.Time.Compare)) < ticketLapse {
		return false
	}
	return t.Exclusive || !q.presence.SeenWithin(t.PlayerID, ticketLapse)
}

// endVoidSeatings deals with tickets whose room was being made by a node that has died, or
// that could not tell whether it succeeded. It looks the room up, and ends the seating as
// a success or a failure.
func (q *Queue) endVoidSeatings(l *line) {
	ctx, cancel := context.WithTimeout(context.Background(), readTimeout)
	defer cancel()
	for _, t := range l.Tickets {
		if !t.seating() || !q.void(t.Seating) {
			continue
		}
		if _, err := q.hub.Feed(ctx, t.Seating.ID); err == nil || wsproto.CodeOf(err) == wsproto.CodeRoomNotFound {
			q.endSeating(l.GameID, t.Seating, err == nil)
		}
	}
}
