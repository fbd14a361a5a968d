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

// This file serves the clients that poll for their tickets, instead of holding a socket.

func (t *ticket) waiting(gameID string) wsproto.Ticket {
	return wsproto.Ticket{TicketID: t.ID, Status: "waiting", GameID: gameID, CreatedAt: wsproto.TimeOf(t.CreatedAt)}
}

func ticketLabel(playerID string) string { return "ticket " + playerID }

func (t *ticket) addLabel(labels map[string]string) {
	labels[ticketLabel(t.PlayerID)] = t.ID + " " + t.CreatedAt.UTC().Format(time.RFC3339Nano)
}

// matchedTicket returns the newest ticket that matches, of those that led to the
// player's unfinished rooms.
func (q *Queue) matchedTicket(ctx context.Context, playerID string, matches func(wsproto.Ticket) bool) (wsproto.Ticket, bool) {
	for _, feed := range slices.Backward(q.hub.RoomsOf(ctx, playerID)) {
		header := feed.Header()
		id, when, noted := strings.Cut(header.Labels[ticketLabel(playerID)], " ")
		createdAt, _ := time.Parse(time.RFC3339Nano, when) // addLabel wrote it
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
// It is the same ticket, with its room once matched, until that room ends. A limited
// player waits as in [Queue.Join].
func (q *Queue) Poll(ctx context.Context, p player.Player, gameID string, limited bool) (wsproto.Ticket, error) {
	current, err := q.keepOrTake(ctx, p, gameID, limited)
	if err != nil || current.RoomID != nil {
		return current, err
	}
	q.Match(gameID)
	q.awaitSeating(ctx, gameID, current.TicketID)
	if matched, ok := q.matchedTicket(ctx, p.ID, func(t wsproto.Ticket) bool { return t.TicketID == current.TicketID }); ok {
		return matched, nil
	}
	return current, nil
}

func (q *Queue) keepOrTake(ctx context.Context, p player.Player, gameID string, limited bool) (wsproto.Ticket, error) {
	for {
		l := q.read(gameID)
		if current, has := q.current(ctx, l, p.ID); has {
			// A poll renews an exclusive ticket, and makes a socket's ticket outlast the socket.
			stale := func(t *ticket) bool { return t.ID == current.TicketID && (!t.Polled || t.Exclusive) }
			if _, found := l.find(stale); !found {
				return current, nil
			}
			return current, q.edit(gameID, func(l *line) {
				l.update(stale, func(t *ticket) {
					t.Polled = true
					if t.Exclusive {
						t.HeardAt = time.Now()
					}
				})
			})
		}
		fresh, err := q.admit(ctx, p, gameID)
		if err != nil {
			return wsproto.Ticket{}, err
		}
		fresh.Limited = limited
		place, err := q.takeOnly(ctx, gameID, fresh)
		if !errors.Is(err, ErrHasTicket) {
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
		q.awaitSeating(ctx, gameID, ticketID)
		dropped, err := q.drop(gameID, Manual, isIdle)
		if dropped || err != nil {
			return err
		}
		q.awaitSeating(ctx, gameID, ticketID) // its room may have been begun just now
		if t, found := q.known(gameID).find(withID(ticketID)); found && t.PlayerID == playerID {
			return wsproto.Errorf(wsproto.CodeStorageUnavailable, "the ticket's room is still being saved; try again")
		}
	}
	if matched, ok := q.matchedTicket(ctx, playerID, func(t wsproto.Ticket) bool { return t.TicketID == ticketID }); ok {
		return wsproto.Errorf(wsproto.CodeTicketMatched, "the ticket is already matched; resign in room %s to leave", *matched.RoomID).
			With("roomId", *matched.RoomID)
	}
	return wsproto.Errorf(wsproto.CodeTicketNotFound, "you have no waiting ticket %.64q", ticketID)
}
