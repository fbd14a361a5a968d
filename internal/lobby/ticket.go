package lobby

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/parlor/parlor/internal/player"
	"github.com/parlor/parlor/wsproto"
)

// ticketLapse ends a ticket taken over HTTP whose owner has gone quiet.
const ticketLapse = 60 * time.Second

// ticket is a place in line. The queue's lock guards the last four fields.
type ticket struct {
	id        string
	player    player.Player
	gameID    string
	rating    int
	createdAt time.Time

	holders []any
	// heardAt is the last heartbeat of a ticket from [Queue.Enter]. Any other is
	// kept by its player's presence.
	heardAt time.Time
	lapse   *time.Timer
	// seating is set while the ticket's room is being made, and closed after.
	seating chan struct{}
}

// polling is the holder of a ticket that was asked for over HTTP.
type polling struct{}

func (t *ticket) entered() bool { return !t.heardAt.IsZero() }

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
	current, ok := q.poll(p.ID, gameID, nil)
	if !ok {
		fresh, err := q.admit(ctx, p, gameID)
		if err != nil {
			return wsproto.Ticket{}, err
		}
		current, _ = q.poll(p.ID, gameID, fresh)
	}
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

// poll keeps the player's ticket alive. If they have none they get the fresh one,
// which may be nil.
func (q *Queue) poll(playerID, gameID string, fresh *ticket) (wsproto.Ticket, bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	current, ok := q.current(playerID, gameID)
	if !ok && fresh != nil {
		return q.joinPolling(fresh).waiting(), true
	}
	if t := q.find(gameID, func(t *ticket) bool { return t.id == current.TicketID && t.seating == nil }); t != nil {
		if q.joinPolling(t); t.entered() {
			t.heardAt = time.Now()
		}
	}
	return current, ok
}

// current returns the player's ticket for a game, waiting or matched. A ticket
// leaves the line only after its room is listed, so it is in one or the other.
func (q *Queue) current(playerID, gameID string) (wsproto.Ticket, bool) {
	if t := q.find(gameID, func(t *ticket) bool { return t.player.ID == playerID }); t != nil {
		return t.waiting(), true
	}
	for _, matched := range slices.Backward(q.matchedTickets(playerID)) {
		if matched.GameID == gameID {
			return matched, true
		}
	}
	return wsproto.Ticket{}, false
}

func (q *Queue) joinPolling(fresh *ticket) *ticket {
	t := q.join(fresh, polling{})
	if t.lapse == nil {
		t.lapse = time.AfterFunc(ticketLapse, func() { q.checkLapse(t) })
	}
	return t
}

func (q *Queue) checkLapse(checked *ticket) {
	q.drop(TimedOut, func(t *ticket) bool {
		if t != checked {
			return false
		}
		seen := t.heardAt
		if !t.entered() {
			seen = q.presence.LastSeen(t.player.ID)
		}
		if left := ticketLapse - time.Since(seen); left > 0 {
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
	if q.drop(Manual, isIdle) {
		return nil
	}
	if err := q.awaitSeating(ctx, ticketID); err != nil || q.drop(Manual, isIdle) {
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
