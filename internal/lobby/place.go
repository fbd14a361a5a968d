package lobby

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/parlor/parlor/internal/player"
)

// firstGuess is a line's usual wait until it has seated somebody.
const firstGuess = 30 * time.Second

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

func (l *line) place(i int) Place {
	t := l.tickets[i]
	return Place{
		TicketID: t.id, GameID: t.gameID, PlayerID: t.player.ID, Name: t.player.Name, Rating: t.rating,
		Position: i + 1, JoinedAt: t.createdAt, Wait: l.usualWait * time.Duration(i/2+1),
	}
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
	place, err := q.enter(fresh)
	if err != nil {
		return Place{}, err
	}
	q.Match(gameID)
	return place, q.awaitSeating(ctx, place.TicketID)
}

func (q *Queue) enter(fresh *ticket) (Place, error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if _, ok := q.current(fresh.player.ID, fresh.gameID); ok {
		return Place{}, ErrHasTicket
	}
	fresh.heardAt = time.Now()
	q.joinPolling(fresh)
	l := q.lines[fresh.gameID]
	return l.place(len(l.tickets) - 1), nil
}

// Heartbeat keeps a ticket that [Queue.Enter] took.
func (q *Queue) Heartbeat(playerID, gameID string) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if t := q.find(gameID, func(t *ticket) bool { return t.player.ID == playerID && t.entered() }); t != nil {
		t.heardAt = time.Now()
	}
}

// Excuse ends a ticket that [Queue.Enter] took, as its player has found a match elsewhere.
func (q *Queue) Excuse(playerID, gameID string) {
	q.drop(Matched, func(t *ticket) bool {
		return t.player.ID == playerID && t.gameID == gameID && t.entered() && t.seating == nil
	})
}

// PlaceOf finds the player in a game's line.
func (q *Queue) PlaceOf(playerID, gameID string) (Place, bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if i := slices.IndexFunc(q.tickets(gameID), func(t *ticket) bool { return t.player.ID == playerID }); i >= 0 {
		return q.lines[gameID].place(i), true
	}
	return Place{}, false
}

// Places returns the front of a game's line, and the length of all of it.
func (q *Queue) Places(gameID string, limit int) (places []Place, length int) {
	q.mu.Lock()
	defer q.mu.Unlock()
	length = len(q.tickets(gameID))
	for i := range min(length, limit) {
		places = append(places, q.lines[gameID].place(i))
	}
	return places, length
}
