package room

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"

	"github.com/parlor/parlor/wsproto"
)

// mirror keeps a feed up to date while another node runs its room.
//
// The feed always holds the room's history up to some point, at least as far as
// its start. Beyond that it is filled only on demand: from the log when it is
// read, and by the owner's updates while somebody follows it. On a single server
// the mirror is nil, and its methods do nothing.
type mirror struct {
	*place
	// known is the highest sequence that is known to exist.
	known atomic.Int64

	// mu is held to write to the feed, and to make this node the room's runner.
	mu sync.Mutex

	followMu sync.Mutex
	unfollow func() // nil unless updates have been asked for

	forwarder forwarder
}

func (m *mirror) remote() bool { return m != nil && m.runner.Load() == nil }

// receive applies an update if it is the next, and otherwise notes that there is more.
func (m *mirror) receive(update Update) {
	if len(update.Data) > 0 {
		_ = m.extend(update) // damage shows as a gap, which the log fills
	}
	m.note(update.To)
	switch {
	case update.Last && !m.feed.awaited():
		m.retireUnread()
		m.unfollowIfIdle()
	case update.Players != nil:
		m.reach(update.To, update.To)
	default:
		m.reach(update.To, 0)
	}
}

// reach notes how far the room has come. It reads the log now if the feed lacks
// what every node needs, or if somebody is waiting.
func (m *mirror) reach(sequence, needed int) {
	m.note(sequence)
	if m.feed.sequence() < needed || m.feed.awaited() {
		m.catchUp()
	}
}

func (m *mirror) note(sequence int) {
	for known := m.known.Load(); int64(sequence) > known && !m.known.CompareAndSwap(known, int64(sequence)); {
		known = m.known.Load()
	}
}

// catchUp reads the log if the feed is known to be behind.
func (m *mirror) catchUp() {
	if m.remote() && int64(m.feed.sequence()) < m.known.Load() {
		m.refreshNow()
	}
}

func (m *mirror) refreshNow() {
	ctx, cancel := context.WithTimeout(context.Background(), readTimeout)
	defer cancel()
	_ = m.refresh(ctx) // readers get the past that there is, and a later call tries again
}

// level returns once the feed has all that the log had when it was called. Even the
// room's runner can lack some: others may read its commit before it hears of that
// itself, and it may have lost the room without knowing.
func (m *mirror) level(ctx context.Context) error {
	if m == nil || m.remote() || m.feed.complete() {
		return m.refresh(ctx)
	}
	stored, err := m.hub.config.Peers.Read(ctx, m.creation.ID, m.feed.sequence()+1)
	ctx, cancel := context.WithTimeoutCause(ctx, forwardPatience, errBehind)
	defer cancel()
	switch {
	case errors.Is(err, ErrNotStored):
		return m.feed.Wait(ctx)
	case err == nil && stored.To > m.feed.sequence():
		_, err = m.feed.Next(ctx, Spectator, stored.To-1)
	}
	return err
}

var errBehind = wsproto.Errorf(wsproto.CodeRoomUnreachable, "this node has fallen behind the room; try again")

// refresh reads whatever the log has that the feed has not.
func (m *mirror) refresh(ctx context.Context) error {
	if !m.remote() || m.feed.complete() {
		return nil
	}
	update, err := m.hub.config.Peers.Read(ctx, m.creation.ID, m.feed.sequence()+1)
	if errors.Is(err, ErrNotStored) {
		update.Data, err = m.hub.config.Log.Archive(ctx, m.creation.ID)
	}
	if errors.Is(err, ErrNotStored) {
		m.hub.directory.remove(m.place) // it finished and was deleted while this node was not looking
	}
	if err != nil {
		return err
	}
	return m.extend(update)
}

// extend appends the part of an update that follows on from the feed, if any does.
func (m *mirror) extend(update Update) error {
	batch, err := decodeHistory(update.Data)
	var changes []Change
	m.mu.Lock()
	if m.remote() {
		have := m.feed.sequence()
		if batch = batch.after(have); len(batch.inputs) > 0 && batch.inputs[0].seq == have+1 {
			changes = m.publish(batch, update.Legal)
		}
	}
	m.mu.Unlock()
	if batch.ended() {
		m.unfollowIfIdle()
	}
	m.hub.notifyRemote(changes)
	return err
}

// retireUnread delists a room that has ended without reading how. Whoever still
// holds its feed reads the archive on demand.
func (m *mirror) retireUnread() {
	m.mu.Lock()
	isNews := m.remote() && m.hub.directory.remove(m.place)
	m.mu.Unlock()
	if isNews {
		m.feed.mu.Lock()
		m.feed.unreadEnd = true
		m.feed.mu.Unlock()
		m.hub.notifyRemote([]Change{{Kind: Finished, Feed: m.feed}})
	}
}

// follow asks for the room's updates if somebody is waiting for them, and reads
// what was committed before they began to come.
func (m *mirror) follow() {
	if !m.remote() || !m.feed.awaited() {
		return
	}
	m.followMu.Lock()
	isNew := m.unfollow == nil
	if isNew {
		m.unfollow = m.hub.config.Peers.Follow(m.creation.ID)
	}
	m.followMu.Unlock()
	if isNew {
		m.refreshNow()
	}
	m.catchUp()
	m.unfollowIfIdle() // the room may have ended meanwhile
}

func (m *mirror) unfollowIfIdle() {
	m.followMu.Lock()
	defer m.followMu.Unlock()
	if m.unfollow != nil && (!m.remote() || !m.feed.awaited()) {
		m.unfollow()
		m.unfollow = nil
	}
}

// adopt makes this node the room's runner.
func (m *mirror) adopt(ctx context.Context, epoch int) {
	// The lease is ours, so the log cannot grow after this.
	if err := m.refresh(ctx); err != nil || m.feed.complete() {
		return
	}
	r := newRoom(m.place, epoch)
	m.mu.Lock()
	m.runner.Store(r)
	m.mu.Unlock()
	m.unfollowIfIdle()
	if m.hub.resume(r) != nil {
		m.runner.Store(nil) // the hub is closing
	}
}
