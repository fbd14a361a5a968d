package lobby

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/parlor/parlor/internal/service/player"
)

// Place is where a ticket stands in its line.
type Place struct {
	TicketID, GameID string
	PlayerID, Name   string
	// Rating is what [Rules].Admit returned.
	Rating int
	// Position counts from 1.
	Position int
	JoinedAt time.Time
	// Wait estimates the time until the player is seated, in a game of two.
	Wait time.Duration
}

// ErrHasTicket refuses a player who is in line, or in a room that the line made.
var ErrHasTicket = errors.New("the player already has a ticket")

// Enter takes an exclusive ticket, for a player who plays one match at a time, and
// keeps it for a minute past their last [Queue.Heartbeat]. It returns the place that
// they took. If that fills a table, it first waits for the room to be made.
func (q *Queue) Enter(ctx context.Context, p player.Player, gameID string) (Place, error) {
	fresh, err := q.admit(ctx, p, gameID)
	if err != nil {
		return Place{}, err
	}
	fresh.Exclusive, fresh.HeardAt = true, time.Now()
	place, err := q.takeOnly(ctx, gameID, fresh)
	if err != nil {
		return Place{}, err
	}
	q.Match(gameID)
	q.awaitSeating(ctx, gameID, place.TicketID)
	return place, nil
}

// takeOnly puts a polled ticket in line, if it would be its player's only one.
func (q *Queue) takeOnly(ctx context.Context, gameID string, fresh *ticket) (place Place, err error) {
	fresh.Polled = true
	for {
		seen := q.read(gameID)
		if _, has := q.current(ctx, seen, fresh.PlayerID); has {
			return place, ErrHasTicket
		}
		// The player's rooms were checked outside the edit. If another request has put
		// the player in line since then, they may have a room by now, so check again.
		err := q.edit(gameID, func(l *line) {
			if !l.sawSince(seen, fresh.PlayerID) {
				l.join(fresh)
				place = l.place(len(l.Tickets) - 1)
			}
		})
		if err != nil || place.TicketID != "" {
			return place, err
		}
		if ctx.Err() != nil {
			return place, context.Cause(ctx)
		}
	}
}

// Heartbeat keeps a ticket that [Queue.Enter] took.
func (q *Queue) Heartbeat(playerID, gameID string) {
	exclusive := func(t *ticket) bool { return t.PlayerID == playerID && t.Exclusive }
	if _, found := q.read(gameID).find(exclusive); found {
		// A failed write is an outage, which gives every ticket its time again.
		_ = q.edit(gameID, func(l *line) { l.update(exclusive, func(t *ticket) { t.HeardAt = time.Now() }) })
	}
}

// DropExclusive ends a ticket that [Queue.Enter] took, because its player found another
// match at the given time. A ticket that was taken later stays.
func (q *Queue) DropExclusive(playerID, gameID string, matchedAt time.Time) error {
	_, err := q.drop(gameID, Matched, func(t *ticket) bool {
		return waitingFor(playerID)(t) && t.Exclusive && !t.CreatedAt.After(matchedAt)
	})
	return err
}

// PlaceOf finds the player in a game's line.
func (q *Queue) PlaceOf(playerID, gameID string) (Place, bool) {
	l := q.read(gameID)
	if i := slices.IndexFunc(l.Tickets, heldBy(playerID)); i >= 0 {
		return l.place(i), true
	}
	return Place{}, false
}

// Places returns the front of a game's line, and the length of all of it.
func (q *Queue) Places(gameID string, limit int) (places []Place, length int) {
	l := q.read(gameID)
	for i := range min(len(l.Tickets), limit) {
		places = append(places, l.place(i))
	}
	return places, len(l.Tickets)
}
