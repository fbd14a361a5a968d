package lobby

import (
	"context"
	"log/slog"
	"slices"
	"sync"
	"time"

	"github.com/parlor/parlor/internal/player"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// Queue is a line for each game, first come first seated unless its [Rules] say
// otherwise. Waiting tickets live in memory; a matched one is noted in its room,
// and so lasts exactly as long as the room does. It is safe for concurrent use.
type Queue struct {
	hub       *room.Hub
	presence  *player.Presence
	logger    *slog.Logger
	rules     map[string]Rules // by game
	observers []func(Change)

	mu     sync.Mutex
	lines  map[string]*line // by game
	closed bool
}

// line is one game's part of the queue.
type line struct {
	tickets []*ticket // oldest first
	// usualWait is a moving average of the time that a table takes to fill.
	usualWait time.Duration
	rematch   *time.Timer
}

// Rules are a line's own. The zero value admits everybody and seats them in order.
type Rules struct {
	// Admit may refuse a player who has no ticket yet. It returns their rating.
	Admit func(ctx context.Context, playerID string) (rating int, err error)
	// ByRating seats players with others near their rating.
	ByRating bool
	// MaxMatches, unless it is 0, caps the line's unfinished rooms.
	MaxMatches int
}

// Reason is why a ticket left its line.
type Reason string

// The reasons.
const (
	Manual   Reason = "MANUAL"
	TimedOut Reason = "TIMEOUT"
	Matched  Reason = "MATCHED"
	Banned   Reason = "BANNED"
)

// Change is a ticket's new place or, if Left is set, its end.
type Change struct {
	Place
	Left Reason
}

// NewQueue returns an empty queue. A player whose credentials are voided leaves
// it. Call it before the hub recovers.
func NewQueue(hub *room.Hub, players *player.Service, presence *player.Presence, logger *slog.Logger) *Queue {
	q := &Queue{hub: hub, presence: presence, logger: logger, rules: make(map[string]Rules), lines: make(map[string]*line)}
	players.OnRevoke(func(playerID string) {
		q.drop(Banned, func(t *ticket) bool { return t.player.ID == playerID })
	})
	hub.Observe(func(change room.Change) {
		if gameID := change.Feed.Header().GameID; change.Kind == room.Finished && q.rules[gameID].MaxMatches > 0 {
			q.Match(gameID)
		}
	})
	return q
}

// SetRules gives a game's line its rules. Call it before the hub recovers.
func (q *Queue) SetRules(gameID string, rules Rules) { q.rules[gameID] = rules }

// Observe adds a function that hears of every change, in order. It must neither
// block nor call the queue. Call Observe before the hub recovers.
func (q *Queue) Observe(observer func(Change)) { q.observers = append(q.observers, observer) }

func (q *Queue) notify(change Change) {
	if q.closed {
		return
	}
	for _, observe := range q.observers {
		observe(change)
	}
}

// Join puts the player in line, or finds the ticket that is waiting there. The
// ticket ends when every holder has been released; a holder is anything
// comparable, such as a socket. Call [Queue.Match] next.
func (q *Queue) Join(p player.Player, gameID string, holder any) (wsproto.Ticket, error) {
	fresh, err := q.admit(context.Background(), p, gameID)
	if err != nil {
		return wsproto.Ticket{}, err
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.join(fresh, holder).waiting(), nil
}

// admit returns a ticket that is in no line yet.
func (q *Queue) admit(ctx context.Context, p player.Player, gameID string) (t *ticket, err error) {
	if _, err := q.hub.Game(gameID); err != nil {
		return nil, err
	}
	t = &ticket{id: "q-" + room.NewID(), player: p, gameID: gameID}
	if admit := q.rules[gameID].Admit; admit != nil {
		t.rating, err = admit(ctx, p.ID)
	}
	return t, err
}

// join puts a fresh ticket in line, unless its player has one waiting.
func (q *Queue) join(fresh *ticket, holder any) *ticket {
	t := q.find(fresh.gameID, func(t *ticket) bool { return t.player.ID == fresh.player.ID && t.seating == nil })
	if t == nil {
		t, fresh.createdAt = fresh, time.Now()
		if q.lines[t.gameID] == nil {
			q.lines[t.gameID] = &line{usualWait: firstGuess}
		}
		l := q.lines[t.gameID]
		l.tickets = append(l.tickets, t)
		q.notify(Change{Place: l.place(len(l.tickets) - 1)})
	}
	if !slices.Contains(t.holders, holder) {
		t.holders = append(t.holders, holder)
	}
	return t
}

func (q *Queue) tickets(gameID string) []*ticket {
	if l := q.lines[gameID]; l != nil {
		return l.tickets
	}
	return nil
}

func (q *Queue) find(gameID string, matches func(*ticket) bool) *ticket {
	tickets := q.tickets(gameID)
	if i := slices.IndexFunc(tickets, matches); i >= 0 {
		return tickets[i]
	}
	return nil
}

// Leave takes the player out of a game's line, at their own wish.
func (q *Queue) Leave(playerID, gameID string) { q.Remove(playerID, gameID, Manual) }

// Remove takes the player out of a game's line, and reports whether they were
// waiting there. It is too late for a ticket whose room is being made.
func (q *Queue) Remove(playerID, gameID string, reason Reason) bool {
	return q.drop(reason, func(t *ticket) bool { return t.player.ID == playerID && t.gameID == gameID && t.seating == nil })
}

// Release ends the tickets that nothing else holds.
func (q *Queue) Release(holder any) {
	q.drop(Manual, func(t *ticket) bool { return t.release(holder) })
}

// drop ends the tickets that match, and reports whether there were any.
func (q *Queue) drop(reason Reason, matches func(*ticket) bool) (dropped bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for _, l := range q.lines {
		first := -1
		var kept []*ticket
		for i, t := range l.tickets {
			if !matches(t) {
				kept = append(kept, t)
				continue
			}
			if t.lapse != nil {
				t.lapse.Stop()
			}
			if first < 0 {
				first = i
			}
			q.notify(Change{Place: l.place(i), Left: reason})
		}
		if first < 0 {
			continue
		}
		l.tickets, dropped = kept, true
		for i := first; i < len(kept); i++ {
			q.notify(Change{Place: l.place(i)})
		}
	}
	return dropped
}

// Len is the number of players in a game's line.
func (q *Queue) Len(gameID string) int {
	q.mu.Lock()
	defer q.mu.Unlock()
	return len(q.tickets(gameID))
}

// Close empties the queue and seats nobody else.
func (q *Queue) Close() {
	q.mu.Lock()
	q.closed = true
	for _, l := range q.lines {
		if l.rematch != nil {
			l.rematch.Stop()
		}
	}
	q.mu.Unlock()
	q.drop(Manual, func(*ticket) bool { return true })
}
