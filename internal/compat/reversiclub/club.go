// Package reversiclub is the Reversi club: rooms of that game as a bot that polls sees
// them, their history, the players' records, and a sandbox to try a bot in.
//
// It holds no rules and no deadlines. A match is read from its room's events.
package reversiclub

import (
	"context"
	"log/slog"
	"sync"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/parlor/parlor/internal/cluster/pubsub"
	"github.com/parlor/parlor/internal/lib/outage"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/lobby"
	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

const (
	// GameID is the game of every room that the club deals with.
	GameID = "reversi"
	// ReadyTTL is how long a poll shows that a bot is there.
	ReadyTTL = lobby.PlayerTTL

	// cacheSize bounds each of the club's caches.
	cacheSize = 4096
)

// Store keeps what cannot be read from rooms.
type Store interface {
	TimeoutStore
	TestStore
	RecordStore
}

// Config is what a [Club] is made of. Every field but the last is required.
type Config struct {
	Hub        *room.Hub
	Lobby      *lobby.Lobby
	Attendance *lobby.Attendance
	Players    *player.Service
	Presence   *player.Presence
	Outages    *outage.Tracker
	History    history.Store
	Store      Store
	Logger     *slog.Logger
	// Bus is nil on a single server.
	Bus pubsub.Bus
}

// Club is safe for concurrent use.
type Club struct {
	Config
	openedAt time.Time

	// finished caches finished matches, so that a list need not unpack an archive for each row.
	finished *lru.Cache[string, *Match]
	// polled has the polls of matches that have yet to start.
	polled polls
	// shown is the sequence up to which a seat has been told of its match.
	shown *lru.Cache[seatKey, int]
	// pinged is when a player last pinged.
	pinged *lru.Cache[string, time.Time]
	// These update polled, shown and pinged on every node, since a bot's next request
	// may reach any of them.
	notePoll  func(seatKey)
	noteShown func(showing)
	notePing  func(playerID string)

	ctx      context.Context
	stop     context.CancelFunc
	watching sync.WaitGroup
}

type seatKey struct {
	RoomID string
	Seat   int
}

type showing struct {
	To       seatKey
	Sequence int
}

// New opens a club. Call it before the hub recovers.
func New(config Config) *Club {
	c := &Club{
		Config: config, openedAt: time.Now(),
		finished: newCache[string, *Match](), pinged: newCache[string, time.Time](),
		shown: newCache[seatKey, int](),
	}
	c.notePoll = pubsub.Everywhere(c.Bus, "club.poll", c.polled.note)
	c.notePing = pubsub.Everywhere(c.Bus, "club.ping", func(playerID string) { c.pinged.Add(playerID, time.Now()) })
	c.noteShown = pubsub.Everywhere(c.Bus, "club.shown", func(s showing) {
		last, _ := c.shown.Get(s.To)
		c.shown.Add(s.To, max(last, s.Sequence))
	})
	c.ctx, c.stop = context.WithCancel(context.Background())
	c.Hub.Observe(c.observe)
	// A finished match changes again only if the database has lost its end.
	c.Hub.ObserveEverywhere(func(change room.Change) { c.finished.Remove(change.Feed.Header().ID) })
	return c
}

// observe follows each room of the game that this node runs.
func (c *Club) observe(change room.Change) {
	if change.Feed.Header().GameID != GameID || change.Kind != room.Created && change.Kind != room.Restored {
		return
	}
	c.watching.Go(func() {
		ctx, cancel := change.Within(c.ctx)
		defer cancel()
		c.watchReadyCheck(ctx, change.Feed)
		c.watchTimeouts(ctx, change.Feed)
	})
}

func newCache[K comparable, V any]() *lru.Cache[K, V] {
	cache, _ := lru.New[K, V](cacheSize) // only a size below 1 is refused
	return cache
}

// ForgetFinished drops from the cache the matches that may have been deleted from storage, by
// this node or another: the demonstrations that ended before one time, and the rest that ended
// before the other.
func (c *Club) ForgetFinished(demosBefore, othersBefore time.Time) {
	for _, m := range c.finished.Values() {
		cutoff := othersBefore
		if m.Source == wsproto.SourceDemo {
			cutoff = demosBefore
		}
		if m.UpdatedAt.Before(cutoff) {
			c.finished.Remove(m.ID)
		}
	}
}

// Close stops following rooms. Call it after the hub has closed.
func (c *Club) Close() error {
	c.stop()
	c.watching.Wait()
	return nil
}
