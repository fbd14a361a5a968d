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

// reseatDelay is the wait before trying again to make a room for a full table.
const reseatDelay = time.Second

// Queue is a first-come line for each game. Waiting tickets live in memory; a
// matched one is noted in its room, and so lasts exactly as long as the room
// does. It is safe for concurrent use.
type Queue struct {
	hub      *room.Hub
	presence *player.Presence
	logger   *slog.Logger

	mu     sync.Mutex
	lines  map[string][]*ticket // by game, oldest first
	closed bool
}

// NewQueue returns an empty queue. A player whose credentials are voided leaves it.
func NewQueue(hub *room.Hub, players *player.Service, presence *player.Presence, logger *slog.Logger) *Queue {
	q := &Queue{hub: hub, presence: presence, logger: logger, lines: make(map[string][]*ticket)}
	players.OnRevoke(func(playerID string) {
		q.drop(func(t *ticket) bool { return t.player.ID == playerID })
	})
	return q
}

// Join puts the player in line, or finds the ticket that is waiting there. The
// ticket ends when every holder has been released; a holder is anything
// comparable, such as a socket. Call [Queue.Match] next.
func (q *Queue) Join(p player.Player, gameID string, holder any) (wsproto.Ticket, error) {
	if _, err := q.hub.Game(gameID); err != nil {
		return wsproto.Ticket{}, err
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.join(p, gameID, holder).waiting(), nil
}

func (q *Queue) join(p player.Player, gameID string, holder any) *ticket {
	t := q.find(gameID, func(t *ticket) bool { return t.player.ID == p.ID && t.seating == nil })
	if t == nil {
		t = &ticket{id: "q-" + room.NewID(), player: p, gameID: gameID, createdAt: time.Now()}
		q.lines[gameID] = append(q.lines[gameID], t)
	}
	if !slices.Contains(t.holders, holder) {
		t.holders = append(t.holders, holder)
	}
	return t
}

func (q *Queue) find(gameID string, matches func(*ticket) bool) *ticket {
	if i := slices.IndexFunc(q.lines[gameID], matches); i >= 0 {
		return q.lines[gameID][i]
	}
	return nil
}

// Leave takes the player out of a game's line.
func (q *Queue) Leave(playerID, gameID string) {
	q.drop(func(t *ticket) bool { return t.player.ID == playerID && t.gameID == gameID && t.seating == nil })
}

// Release ends the tickets that nothing else holds.
func (q *Queue) Release(holder any) {
	q.drop(func(t *ticket) bool { return t.release(holder) })
}

// drop ends the tickets that match, and reports whether there were any.
func (q *Queue) drop(matches func(*ticket) bool) (dropped bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for gameID, line := range q.lines {
		q.lines[gameID] = slices.DeleteFunc(line, func(t *ticket) bool {
			if !matches(t) {
				return false
			}
			if dropped = true; t.lapse != nil {
				t.lapse.Stop()
			}
			return true
		})
	}
	return dropped
}

// Len is the number of players in a game's line.
func (q *Queue) Len(gameID string) int {
	q.mu.Lock()
	defer q.mu.Unlock()
	return len(q.lines[gameID])
}

// Match begins to make a room for each full table in a game's line. It does not
// wait for them.
func (q *Queue) Match(gameID string) {
	options, err := q.hub.Options(room.Spec{GameID: gameID})
	if err != nil {
		return // the game is gone, so nobody can have joined its line
	}
	for table := q.takeTable(gameID, options.Seats); table != nil; table = q.takeTable(gameID, options.Seats) {
		go func() {
			if err := q.seat(gameID, table); err != nil && wsproto.CodeOf(err) != wsproto.CodeRestarting {
				q.logger.Warn("cannot seat players from the queue; trying again", "game", gameID, "error", err)
				time.AfterFunc(reseatDelay, func() { q.Match(gameID) })
			}
		}()
	}
}

// takeTable marks the first players in line as being seated. They keep their
// places until their room exists.
func (q *Queue) takeTable(gameID string, seats int) (table []*ticket) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for _, t := range q.lines[gameID] {
		samePlayer := func(other *ticket) bool { return other.player.ID == t.player.ID }
		if t.seating == nil && len(table) < seats && !slices.ContainsFunc(table, samePlayer) {
			table = append(table, t)
		}
	}
	if len(table) < seats || q.closed {
		return nil
	}
	seating := make(chan struct{})
	for _, t := range table {
		t.seating = seating
	}
	return table
}

func (q *Queue) seat(gameID string, table []*ticket) error {
	spec := room.Spec{GameID: gameID, Origin: room.Origin{Source: wsproto.SourceQueue, Notes: make(map[string]string)}}
	for _, t := range table {
		spec.Players = append(spec.Players, room.Seat{PlayerID: t.player.ID, Name: t.player.Name})
		t.noteIn(spec.Notes)
	}
	_, err := q.hub.Create(context.Background(), spec)
	if err == nil {
		q.drop(func(t *ticket) bool { return slices.Contains(table, t) })
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	close(table[0].seating)
	for _, t := range table {
		t.seating = nil
	}
	return err
}

// Close empties the queue and seats nobody else.
func (q *Queue) Close() {
	q.mu.Lock()
	q.closed = true
	q.mu.Unlock()
	q.drop(func(*ticket) bool { return true })
}
