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
	// Wait is a guess at the time to come, for a game of two.
	Wait time.Duration
}

// ErrHasTicket refuses a player who is in line, or in a room that the line made.
var ErrHasTicket = errors.New("the player already has a ticket")

// Enter takes a ticket for a player who plays one match at a time, and keeps it
// for a minute past their last [Queue.Heartbeat]. It returns the place that they
// took, once they have been seated if they can be.
func (q *Queue) Enter(ctx context.Context, p player.Player, gameID string) (Place, error) {
	fresh, err := q.admit(ctx, p, gameID)
	if err != nil {
		return Place{}, err
	}
	fresh.HeardAt = time.Now()
	place, err := q.takeOnly(ctx, gameID, fresh)
	if err != nil {
		return Place{}, err
	}
	q.Match(gameID)
	return place, q.awaitSeating(ctx, gameID, place.TicketID)
}

// takeOnly puts a polled ticket in line, if it would be its player's only one.
func (q *Queue) takeOnly(ctx context.Context, gameID string, fresh *ticket) (place Place, err error) {
	fresh.Polled = true
	for {
		seen := q.read(gameID)
		if _, has := q.current(ctx, seen, fresh.PlayerID); has {
			return place, ErrHasTicket
		}
		// The rooms were looked at outside the edit. That stands unless the player
		// has come to the line since, and perhaps left it for a room.
		err := q.edit(gameID, func(l *line) {
			if !l.sawSince(seen, fresh.PlayerID) {
				l.join(fresh)
				place = l.place(len(l.Tickets) - 1)
			}
		})
		if err != nil || place.TicketID != "" {
			return place, err
		}
	}
}

// Heartbeat keeps a ticket that [Queue.Enter] took.
func (q *Queue) Heartbeat(playerID, gameID string) {
	entered := func(t *ticket) bool { return t.PlayerID == playerID && t.entered() }
	if _, found := q.read(gameID).find(entered); found {
		// If it cannot be noted, neither can the ticket lapse.
		_ = q.edit(gameID, func(l *line) { l.update(entered, func(t *ticket) { t.HeardAt = time.Now() }) })
	}
}

// Excuse ends a ticket that [Queue.Enter] took, as its player has found a match elsewhere.
func (q *Queue) Excuse(playerID, gameID string) {
	q.drop(gameID, Matched, func(t *ticket) bool { return waitingFor(playerID)(t) && t.entered() })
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
