package lobby

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/wsproto"
)

// This file is tickets as a client that polls for them sees them.

func (t *ticket) waiting(gameID string) wsproto.Ticket {
	return wsproto.Ticket{TicketID: t.ID, Status: "waiting", GameID: gameID, CreatedAt: wsproto.TimeOf(t.CreatedAt)}
}

func ticketNote(playerID string) string { return "ticket " + playerID }

func (t *ticket) noteIn(notes map[string]string) {
	notes[ticketNote(t.PlayerID)] = t.ID + " " + t.CreatedAt.UTC().Format(time.RFC3339Nano)
}

// matchedTicket returns the newest ticket that matches, of those that led to the
// player's unfinished rooms.
func (q *Queue) matchedTicket(ctx context.Context, playerID string, matches func(wsproto.Ticket) bool) (wsproto.Ticket, bool) {
	for _, feed := range slices.Backward(q.hub.RoomsOf(ctx, playerID)) {
		header := feed.Header()
		id, when, noted := strings.Cut(header.Labels[ticketNote(playerID)], " ")
		createdAt, _ := time.Parse(time.RFC3339Nano, when) // noteIn wrote it
		matched := wsproto.Ticket{
			TicketID: id, Status: "matched", GameID: header.GameID, RoomID: &header.ID,
			CreatedAt: wsproto.TimeOf(createdAt), MatchedAt: header.CreatedAt,
		}
		if noted && matches(matched) {
			return matched, true
		}
	}
	return wsproto.Ticket{}, false
}

// current returns the player's ticket for a line's game, waiting or matched. A
// ticket leaves the line only after its room is listed, so it is in one or the other.
func (q *Queue) current(ctx context.Context, l *line, playerID string) (wsproto.Ticket, bool) {
	if t, found := l.find(heldBy(playerID)); found {
		return t.waiting(l.GameID), true
	}
	return q.matchedTicket(ctx, playerID, func(t wsproto.Ticket) bool { return t.GameID == l.GameID })
}

// Poll returns the player's ticket for a game, and takes one if they have none.
// It is the same ticket, with its room once matched, until that room ends.
func (q *Queue) Poll(ctx context.Context, p player.Player, gameID string) (wsproto.Ticket, error) {
	current, err := q.keepOrTake(ctx, p, gameID)
	if err != nil || current.RoomID != nil {
		return current, err
	}
	q.Match(gameID)
	if err := q.awaitSeating(ctx, gameID, current.TicketID); err != nil {
		return wsproto.Ticket{}, err
	}
	if matched, ok := q.matchedTicket(ctx, p.ID, func(t wsproto.Ticket) bool { return t.TicketID == current.TicketID }); ok {
		return matched, nil
	}
	return current, nil
}

func (q *Queue) keepOrTake(ctx context.Context, p player.Player, gameID string) (wsproto.Ticket, error) {
	for {
		l := q.read(gameID)
		if current, has := q.current(ctx, l, p.ID); has {
			// One that a socket took is now kept by polling too.
			stale := func(t *ticket) bool { return t.ID == current.TicketID && (!t.Polled || t.entered()) }
			if _, found := l.find(stale); !found {
				return current, nil
			}
			return current, q.edit(gameID, func(l *line) {
				l.update(stale, func(t *ticket) {
					if t.Polled = true; t.entered() {
						t.HeardAt = time.Now()
					}
				})
			})
		}
		fresh, err := q.admit(ctx, p, gameID)
		if err != nil {
			return wsproto.Ticket{}, err
		}
		if place, err := q.takeOnly(ctx, gameID, fresh); !errors.Is(err, ErrHasTicket) {
			fresh.CreatedAt = place.JoinedAt
			return fresh.waiting(gameID), err
		}
	}
}

// Cancel ends one of the player's waiting tickets.
func (q *Queue) Cancel(ctx context.Context, playerID, ticketID string) error {
	isIdle := func(t *ticket) bool { return t.ID == ticketID && waitingFor(playerID)(t) }
	for _, game := range q.hub.Games() {
		gameID := game.Info().ID
		if _, found := q.read(gameID).find(withID(ticketID)); !found {
			continue
		}
		if err := q.awaitSeating(ctx, gameID, ticketID); err != nil || q.drop(gameID, Manual, isIdle) {
			return err
		}
		if err := q.awaitSeating(ctx, gameID, ticketID); err != nil { // it began just now
			return err
		}
	}
	if matched, ok := q.matchedTicket(ctx, playerID, func(t wsproto.Ticket) bool { return t.TicketID == ticketID }); ok {
		return wsproto.Errorf(wsproto.CodeTicketMatched, "the ticket is already matched; resign in room %s to leave", *matched.RoomID).
			With("roomId", *matched.RoomID)
	}
	return wsproto.Errorf(wsproto.CodeTicketNotFound, "you have no waiting ticket %.64q", ticketID)
}
