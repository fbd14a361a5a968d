package lobby

import (
	"context"
	"log/slog"
	"slices"
	"sync"
	"time"

	"github.com/parlor/parlor/internal/lib/outage"
	"github.com/parlor/parlor/internal/lib/randomid"
	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// Queue is a line for each game, first come first seated unless its [Rules] say
// otherwise. A matched ticket is noted in its room, and so lasts exactly as long
// as the room does. It is safe for concurrent use.
type Queue struct {
	hub       *room.Hub
	presence  *player.Presence
	outages   *outage.Tracker
	logger    *slog.Logger
	rules     map[string]Rules          // by game
	observers map[string][]func(Change) // by game
	openedAt  time.Time

	// These are zero on a single server.
	shared   SharedLines
	cluster  Cluster
	node     string
	joinedAt time.Time
	announce func(gameID string)

	// claims holds the ids of this node's claims that are not void.
	claims sync.Map
	// holders maps each socket that has joined a line to its claim.
	holders sync.Map

	mu      sync.Mutex
	lines   map[string]*line // by game
	changed chan struct{}    // closed when any line changes
	sweeper *time.Timer      // nil while every line is empty
	closed  bool
	// unnotified holds the changes that observers have yet to be told of, and notifying
	// is set while a goroutine tells them.
	unnotified []Change
	notifying  bool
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
func NewQueue(hub *room.Hub, players *player.Service, presence *player.Presence, outages *outage.Tracker, logger *slog.Logger) *Queue {
	q := &Queue{
		hub: hub, presence: presence, outages: outages, logger: logger, openedAt: time.Now(),
		rules: make(map[string]Rules), observers: make(map[string][]func(Change)),
		lines: make(map[string]*line), changed: make(chan struct{}),
	}
	players.OnRevoke(func(playerID string) {
		for _, game := range hub.Games() {
			_, _ = q.drop(game.Info().ID, Banned, heldBy(playerID)) // if this fails, the ticket lapses
		}
	})
	hub.Observe(func(change room.Change) {
		if gameID := change.Feed.Header().GameID; change.Kind == room.Finished && q.rules[gameID].MaxMatches > 0 {
			go q.Match(gameID)
		}
	})
	return q
}

// SetRules gives a game's line its rules. Call it before the hub recovers.
func (q *Queue) SetRules(gameID string, rules Rules) { q.rules[gameID] = rules }

// Observe adds a function that hears of every change to a game's line, in order. It
// is called without any lock, but holds up later changes, so it must not block.
// Call Observe before the hub recovers.
func (q *Queue) Observe(gameID string, observer func(Change)) {
	q.observers[gameID] = append(q.observers[gameID], observer)
}

// newClaim returns a claim that is valid until it is deleted from q.claims. Its id is
// fit to be the id of a room.
func (q *Queue) newClaim() claim {
	c := claim{q.node, randomid.Ordered(time.Now())}
	q.claims.Store(c.ID, true)
	return c
}

// void reports that whatever made a claim is gone.
func (q *Queue) void(c claim) bool {
	if c.Node != q.node {
		return q.cluster.Gone(c.Node)
	}
	_, valid := q.claims.Load(c.ID)
	return !valid
}

// Join puts the player in line, or finds the ticket that is waiting there. The
// ticket ends when every holder has been released; a holder is anything
// comparable, such as a socket. If the player is limited, the ticket is passed over
// while they have as many rooms as they may. Call [Queue.Match] next.
//
// The holder must be released even if Join fails. If it has a method TicketsLost(), that
// is called when a cluster may have ended its tickets behind its back. It must not block.
func (q *Queue) Join(p player.Player, gameID string, holder any, limited bool) (joined wsproto.Ticket, err error) {
	fresh, err := q.admit(context.Background(), p, gameID)
	if err != nil {
		return joined, err
	}
	held, known := q.holders.Load(holder)
	if !known {
		held = q.newClaim()
		q.holders.Store(holder, held)
	}
	err = q.edit(gameID, func(l *line) {
		t := l.join(fresh)
		t.Limited = limited
		if !slices.Contains(t.Holders, held.(claim)) {
			t.Holders = append(slices.Clip(t.Holders), held.(claim))
		}
		joined = t.waiting(gameID)
	})
	return joined, err
}

// admit applies the line's rules, and returns a new ticket that is not in the line yet.
func (q *Queue) admit(ctx context.Context, p player.Player, gameID string) (t *ticket, err error) {
	if _, err := q.hub.Game(gameID); err != nil {
		return t, err
	}
	if err := q.hub.AdmitRated(ctx, room.Spec{GameID: gameID}, p.ID); err != nil {
		return t, err
	}
	t = &ticket{ID: "q-" + randomid.New(), PlayerID: p.ID, Name: p.Name}
	if admit := q.rules[gameID].Admit; admit != nil {
		t.Rating, err = admit(ctx, p.ID)
	}
	return t, err
}

// Leave takes the player out of a game's line, at their own wish.
func (q *Queue) Leave(playerID, gameID string) error {
	_, err := q.Remove(playerID, gameID, Manual)
	return err
}

// Remove takes the player out of a game's line, and reports whether they were
// waiting there. It is too late for a ticket whose room is being made.
func (q *Queue) Remove(playerID, gameID string, reason Reason) (bool, error) {
	return q.drop(gameID, reason, waitingFor(playerID))
}

// drop ends the tickets that match, and reports whether there were any.
func (q *Queue) drop(gameID string, reason Reason, matches func(*ticket) bool) (dropped bool, err error) {
	// Most calls find no ticket, and reading spares them a write.
	upToDate := q.fetch(gameID) == nil
	if _, found := q.known(gameID).find(matches); upToDate && !found {
		return false, nil
	}
	err = q.edit(gameID, func(l *line) { dropped = l.drop(reason, matches) })
	return dropped && err == nil, err
}

// Release ends the tickets that nothing else holds.
func (q *Queue) Release(holder any) {
	held, known := q.holders.LoadAndDelete(holder)
	if !known {
		return
	}
	q.claims.Delete(held.(claim).ID)
	for _, l := range q.knownLines() {
		if _, found := l.find(func(t *ticket) bool { return slices.Contains(t.Holders, held.(claim)) }); found {
			// If this fails, the next sweep finds that the claim is void.
			_ = q.edit(l.GameID, func(l *line) { l.release(func(c claim) bool { return c == held }) })
		}
	}
}

// Len is the number of players in a game's line.
func (q *Queue) Len(gameID string) int { return len(q.known(gameID).Tickets) }

// Close seats nobody else, and tells observers nothing more.
func (q *Queue) Close() {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.closed = true
	if q.sweeper != nil {
		q.sweeper.Stop()
	}
}

func (q *Queue) isClosed() bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.closed
}
