package room

import (
	"context"
	"fmt"
	"strings"
	"sync"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/lib/workpool"
	"github.com/parlor/parlor/wsproto"
)

// Hub runs every room. It is safe for concurrent use.
type Hub struct {
	config    Config
	observers []observer
	directory directory
	archive   *archive
	crew      *workpool.Crew[*room]

	// mirroring keeps two goroutines from making a mirror of one room.
	mirroring sync.Mutex

	// closeMu orders starting a room against closing the hub.
	closeMu sync.RWMutex
	closing chan struct{}
	running sync.WaitGroup
}

var errRestarting = wsproto.Errorf(wsproto.CodeRestarting, "the server is restarting; try again in a moment")

// NewHub returns a hub with no rooms. Add observers, then call [Hub.Recover].
func NewHub(config Config) *Hub {
	return &Hub{
		config: config.withDefaults(), directory: newDirectory(), archive: newArchive(config.Log),
		crew: workpool.New((*room).step), closing: make(chan struct{}),
	}
}

// Games lists the games on offer.
func (h *Hub) Games() []engine.Game { return h.config.Games.Games() }

// Game returns the game with that id, or GAME_NOT_FOUND.
func (h *Hub) Game(id string) (engine.Game, error) {
	if game, ok := h.config.Games.Game(id); ok {
		return game, nil
	}
	var ids []string
	for _, game := range h.Games() {
		ids = append(ids, game.Info().ID)
	}
	return nil, wsproto.Errorf(wsproto.CodeGameNotFound, "there is no game %.40q; try one of %s", id, strings.Join(ids, ", "))
}

// Submit hands a command to its room without waiting for it. The reply comes
// exactly once, after the command's events have been committed and delivered. It
// holds up the room, so it must not block.
//
// Only [Act] gets an ack. A broken rule is no error, but an ack that says so.
func (h *Hub) Submit(ctx context.Context, command Command, reply func(wsproto.Ack, error)) {
	if err := command.normalize(); err != nil {
		reply(wsproto.Ack{}, err)
		return
	}
	p, feed, err := h.locate(ctx, command.RoomID)
	switch {
	case err != nil:
		reply(wsproto.Ack{}, err)
	case p == nil:
		reply(feed.answerFinished(&command))
	case feed.mirror != nil:
		feed.mirror.submit(command, reply)
	default:
		p.submit(command, reply)
	}
}

// Do is [Hub.Submit] for a caller that can wait. If ctx ends first, the command
// may still take effect.
func (h *Hub) Do(ctx context.Context, command Command) (wsproto.Ack, error) {
	answered := make(chan answer, 1)
	h.Submit(ctx, command, func(ack wsproto.Ack, err error) { answered <- answer{ack, err} })
	select {
	case a := <-answered:
		return a.ack, a.err
	case <-ctx.Done():
		return wsproto.Ack{}, context.Cause(ctx)
	}
}

// Feed returns a room, live or finished.
func (h *Hub) Feed(ctx context.Context, roomID string) (*Feed, error) {
	if roomID == "" {
		return nil, ErrRoomIDRequired
	}
	_, feed, err := h.locate(ctx, roomID)
	if err != nil {
		return nil, err
	}
	// A client may have seen more on another node than has reached this one.
	return feed, feed.mirror.level(ctx)
}

// locate returns a room's feed, and its place if it is live.
func (h *Hub) locate(ctx context.Context, roomID string) (*place, *Feed, error) {
	p := h.directory.find(roomID)
	if p == nil && h.config.Peers != nil {
		var err error
		if p, err = h.discover(ctx, roomID); err != nil {
			return nil, nil, err
		}
	}
	if p != nil {
		return p, p.feed, nil
	}
	// A room stops being live only once its archive is committed.
	feed, err := h.archive.feed(ctx, roomID)
	return nil, feed, err
}

// Live returns the unfinished rooms, oldest first.
func (h *Hub) Live() []*Feed { return feedsOf(h.directory.all()) }

// LiveCount is the number of unfinished rooms.
func (h *Hub) LiveCount() int { return h.directory.count() }

// RoomsOf returns the unfinished rooms in which the player has a seat or an
// invitation, oldest first.
func (h *Hub) RoomsOf(playerID string) []*Feed {
	if h.config.Peers != nil && playerID != "" {
		h.syncPlayer(playerID)
	}
	return feedsOf(h.directory.of(playerID))
}

func (h *Hub) isClosing() bool {
	select {
	case <-h.closing:
		return true
	default:
		return false
	}
}

// enter counts a room as running, unless the hub is closing.
func (h *Hub) enter() bool {
	h.closeMu.RLock()
	defer h.closeMu.RUnlock()
	if h.isClosing() {
		return false
	}
	h.running.Add(1)
	return true
}

// Close stops every clock and refuses further commands. It waits, until ctx ends,
// for commits under way. Live rooms stay in the log for [Hub.Recover].
func (h *Hub) Close(ctx context.Context) error {
	h.closeMu.Lock()
	if !h.isClosing() {
		close(h.closing)
	}
	h.closeMu.Unlock()
	for _, p := range h.directory.all() {
		if r := p.runner.Load(); r != nil {
			r.wake()
		}
	}

	stopped := make(chan struct{})
	go func() {
		h.running.Wait()
		close(stopped)
	}()
	select {
	case <-stopped:
		return nil
	case <-ctx.Done():
		return fmt.Errorf("waiting for the last commits: %w", context.Cause(ctx))
	}
}
