package lobby

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/parlor/parlor/internal/player"
	"github.com/parlor/parlor/wsproto"
)

// ticketLapse ends a polled ticket whose owner has no socket and makes no request.
const ticketLapse = 60 * time.Second

// ticket is a place in line. The queue's lock guards the last three fields.
type ticket struct {
	id        string
	player    player.Player
	gameID    string
	createdAt time.Time

	holders []any
	lapse   *time.Timer
	// seating is set while the ticket's room is being made, and closed after.
	seating chan struct{}
}

// polling is the holder of a ticket that was asked for over HTTP.
type polling struct{}

// release reports whether that holder was the last.
func (t *ticket) release(holder any) bool {
	t.holders = slices.DeleteFunc(t.holders, func(h any) bool { return h == holder })
	return len(t.holders) == 0
}

func (t *ticket) waiting() wsproto.Ticket {
	return wsproto.Ticket{TicketID: t.id, Status: "waiting", GameID: t.gameID, CreatedAt: wsproto.TimeOf(t.createdAt)}
}

func ticketNote(playerID string) string { return "ticket " + playerID }

func (t *ticket) noteIn(notes map[string]string) {
	notes[ticketNote(t.player.ID)] = t.id + " " + t.createdAt.UTC().Format(time.RFC3339Nano)
}

// matchedTickets returns the tickets that led to the player's unfinished rooms.
func (q *Queue) matchedTickets(playerID string) (tickets []wsproto.Ticket) {
	for _, feed := range q.hub.RoomsOf(playerID) {
		header := feed.Header()
		if id, when, ok := strings.Cut(header.Notes[ticketNote(playerID)], " "); ok {
			createdAt, _ := time.Parse(time.RFC3339Nano, when) // noteIn wrote it
			tickets = append(tickets, wsproto.Ticket{
				TicketID: id, Status: "matched", GameID: header.GameID, RoomID: &header.ID,
				CreatedAt: wsproto.TimeOf(createdAt), MatchedAt: header.CreatedAt,
			})
		}
	}
	return tickets
}

// Poll returns the player's ticket for a game, and takes one if they have none.
// It is the same ticket, with its room once matched, until that room ends.
func (q *Queue) Poll(ctx context.Context, p player.Player, gameID string) (wsproto.Ticket, error) {
	if _, err := q.hub.Game(gameID); err != nil {
		return wsproto.Ticket{}, err
	}
	current := q.polledTicket(p, gameID)
	if current.RoomID != nil {
		return current, nil
	}
	q.Match(gameID)
	if err := q.awaitSeating(ctx, current.TicketID); err != nil {
		return wsproto.Ticket{}, err
	}
	for _, matched := range q.matchedTickets(p.ID) {
		if matched.TicketID == current.TicketID {
			return matched, nil
		}
	}
	return current, nil
}

func (q *Queue) polledTicket(p player.Player, gameID string) wsproto.Ticket {
	q.mu.Lock()
	defer q.mu.Unlock()
	// A ticket leaves the line only after its room is listed, so it is in one or the other.
	t := q.find(gameID, func(t *ticket) bool { return t.player.ID == p.ID })
	if t == nil {
		for _, matched := range slices.Backward(q.matchedTickets(p.ID)) {
			if matched.GameID == gameID {
				return matched
			}
		}
	} else if t.seating != nil {
		return t.waiting()
	}
	if t = q.join(p, gameID, polling{}); t.lapse == nil {
		t.lapse = time.AfterFunc(ticketLapse, func() { q.checkLapse(t) })
	}
	return t.waiting()
}

// awaitSeating waits for the room, if one is being made for the ticket.
func (q *Queue) awaitSeating(ctx context.Context, ticketID string) error {
	var seating <-chan struct{}
	q.mu.Lock()
	for gameID := range q.lines {
		if t := q.find(gameID, func(t *ticket) bool { return t.id == ticketID }); t != nil {
			seating = t.seating
		}
	}
	q.mu.Unlock()
	if seating == nil {
		return nil
	}
	select {
	case <-seating:
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

func (q *Queue) checkLapse(checked *ticket) {
	q.drop(func(t *ticket) bool {
		if t != checked {
			return false
		}
		if left := ticketLapse - time.Since(q.presence.LastSeen(t.player.ID)); left > 0 {
			t.lapse.Reset(left)
			return false
		}
		t.lapse = nil
		return t.release(polling{})
	})
}

// Cancel ends one of the player's waiting tickets.
func (q *Queue) Cancel(ctx context.Context, playerID, ticketID string) error {
	isIdle := func(t *ticket) bool { return t.id == ticketID && t.player.ID == playerID && t.seating == nil }
	if q.drop(isIdle) {
		return nil
	}
	if err := q.awaitSeating(ctx, ticketID); err != nil || q.drop(isIdle) {
		return err
	}
	for _, matched := range q.matchedTickets(playerID) {
		if matched.TicketID == ticketID {
			return wsproto.Errorf(wsproto.CodeTicketMatched, "the ticket is already matched; resign in room %s to leave", *matched.RoomID).
				With("roomId", *matched.RoomID)
		}
	}
	return wsproto.Errorf(wsproto.CodeTicketNotFound, "you have no waiting ticket %.64q", ticketID)
}
