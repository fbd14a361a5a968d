package room

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/lib/workpool"
	"github.com/parlor/parlor/wsproto"
)

// closeGrace is how long a call to another node or to the database may go on once
// the hub is closing. Nearly all end well within it, and so get a true answer.
const closeGrace = 500 * time.Millisecond

// Hub runs every room. It is safe for concurrent use.
type Hub struct {
	config    Config
	observers []observer
	directory directory
	archive   *archive
	workers   *workpool.Pool[*room]

	// replicating keeps two goroutines from making a replica of the same room.
	replicating sync.Mutex
	// past is nil on a hub without peers.
	past     *pastRooms
	attended attendedPlayers

	// closeMu orders the start of a room or a background task against closing the hub.
	closeMu sync.RWMutex
	closing chan struct{}
	running sync.WaitGroup
	// lifetime is the context of background tasks. It ends closeGrace after closing.
	lifetime    context.Context
	endLifetime context.CancelFunc
}

var errRestarting = wsproto.Errorf(wsproto.CodeRestarting, "the server is restarting; try again in a moment")

// NewHub returns a hub with no rooms. A hub that has a log must be given its
// observers and then [Hub.Recover] before any other use.
func NewHub(config Config) *Hub {
	config = config.withDefaults()
	h := &Hub{
		config: config, directory: newDirectory(), archive: newArchive(config.Log),
		workers: workpool.New((*room).step), closing: make(chan struct{}),
	}
	h.lifetime, h.endLifetime = context.WithCancel(context.Background())
	if config.Peers != nil {
		h.past = newPastRooms()
		config.Peers.Attach(host{h})
	}
	return h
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
	if id == "" {
		return nil, wsproto.Errorf(wsproto.CodeGameNotFound, "gameId is required; try one of %s", strings.Join(ids, ", "))
	}
	return nil, wsproto.Errorf(wsproto.CodeGameNotFound, "there is no game %.40q; try one of %s, or put its .js or .wasm file in the folder that --plugins names", id, strings.Join(ids, ", "))
}

// Submit hands a command to its room without waiting for the room. It calls reply
// exactly once, after the command's events have been committed and delivered. The
// room waits for reply to return, so reply must not block.
//
// Only [Act] gets an ack. An action that breaks a rule is not an error: its ack says
// that it was not accepted, and why. A refusal is a [*wsproto.Error].
func (h *Hub) Submit(ctx context.Context, command Command, reply func(wsproto.Ack, error)) {
	if err := command.normalize(); err != nil {
		reply(wsproto.Ack{}, err)
		return
	}
	e, feed, err := h.locate(ctx, command.RoomID)
	if e != nil {
		err = h.admitToSeat(ctx, &command, feed)
	}
	if e != nil && err == nil && command.Limited && command.takesSeat(feed) {
		reply, err = h.reserveUntilReply(ctx, &command, reply)
	}
	switch {
	case err != nil:
		reply(wsproto.Ack{}, err)
	case e == nil:
		reply(feed.answerFinished(&command))
	case e.replica != nil:
		e.replica.route(command, reply)
	default:
		e.submit(command, reply)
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

// Feed returns a room, live or finished, or ROOM_NOT_FOUND. The feed holds every
// event that anybody, on any node, had seen when Feed was called.
func (h *Hub) Feed(ctx context.Context, roomID string) (*Feed, error) {
	if roomID == "" {
		return nil, ErrRoomIDRequired
	}
	feed, err := h.currentFeed(ctx, roomID)
	if errors.Is(err, errDiscarded) {
		// The copy in memory was not the log's, and has been dropped.
		feed, err = h.currentFeed(ctx, roomID)
	}
	return feed, err
}

func (h *Hub) currentFeed(ctx context.Context, roomID string) (*Feed, error) {
	e, feed, err := h.locate(ctx, roomID)
	if err == nil && e != nil && h.hasOtherNodes() {
		err = e.replica.matchLog(ctx)
	}
	if err != nil {
		return nil, err
	}
	return feed, nil
}

func (h *Hub) hasOtherNodes() bool { return h.config.Peers != nil && !h.config.Peers.Alone() }

// locate returns a room's feed, and its entry if it is live.
func (h *Hub) locate(ctx context.Context, roomID string) (e *entry, feed *Feed, err error) {
	if h.config.Peers == nil {
		e = h.directory.find(roomID)
	} else {
		e, err = h.findOrDiscover(ctx, roomID)
	}
	switch {
	case err != nil:
		return nil, nil, err
	case e != nil:
		return e, e.feed, nil
	}
	// A room leaves the directory only after its archive is committed, so it is in one or the other.
	feed, err = h.archive.feed(ctx, roomID)
	if err == nil && h.hasOtherNodes() {
		h.past.addArchived(feed)
	}
	return nil, feed, err
}

// CatchUp reads into the feeds whatever events they are known to lack. It has
// something to do only in a cluster, where the feed of another node's room grows by
// itself only while somebody waits on it. If the log cannot be read, the feeds stay as
// they are.
func (h *Hub) CatchUp(ctx context.Context, feeds ...*Feed) {
	if !h.hasOtherNodes() {
		return
	}
	for _, feed := range feeds {
		var err error
		if e := h.directory.find(feed.header.ID); e != nil {
			err = e.replica.catchUp(ctx)
		} else if e := h.directory.unshelve(feed.header.ID); e != nil {
			err = e.replica.refresh(ctx) // nothing has told it how far the room has come
		}
		if err != nil {
			return // each of the others would wait just as long to fail
		}
	}
}

func (h *Hub) isClosing() bool {
	select {
	case <-h.closing:
		return true
	default:
		return false
	}
}

// enter makes [Hub.Close] wait for a matching call of h.running.Done. It reports
// false, and does nothing, if the hub is closing.
func (h *Hub) enter() bool {
	h.closeMu.RLock()
	defer h.closeMu.RUnlock()
	if h.isClosing() {
		return false
	}
	h.running.Add(1)
	return true
}

// spawn runs a background task, and reports false instead if the hub is closing.
func (h *Hub) spawn(task func(ctx context.Context)) bool {
	entered := h.enter()
	if !entered {
		return false
	}
	go func() {
		defer h.running.Done()
		task(h.lifetime)
	}()
	return true
}

// pause waits for a while, or until the hub begins to close.
func (h *Hub) pause(d time.Duration) {
	select {
	case <-time.After(d):
	case <-h.closing:
	}
}

// Close stops every clock and refuses further commands. It waits, until ctx ends,
// for commits under way. Live rooms stay in the log for [Hub.Recover].
func (h *Hub) Close(ctx context.Context) error {
	h.closeMu.Lock()
	if !h.isClosing() {
		close(h.closing)
	}
	h.closeMu.Unlock()
	defer h.endLifetime()
	grace := time.AfterFunc(closeGrace, h.endLifetime)
	defer grace.Stop()
	for _, e := range h.directory.all() {
		if r := e.runner.Load(); r != nil {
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
