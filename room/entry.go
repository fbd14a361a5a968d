package room

import (
	"sync/atomic"

	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/wsproto"
)

// entry is a live room in the directory. A node of a cluster has one for each room that
// it runs or that its clients use. It stays when the room moves to another node, so its
// subscribers need not notice the move.
type entry struct {
	hub      *Hub
	creation creation
	feed     *Feed
	// runner is nil while this node does not run the room. The feed's only writer is
	// the runner if there is one, and otherwise the replica.
	runner atomic.Pointer[room]
	// replica is nil on a hub without peers.
	replica *replica
	// delisted is guarded by the directory's lock, and shelved changes only under it.
	delisted bool
	shelved  atomic.Bool
}

// belongsInDirectory needs the directory's lock.
func (e *entry) belongsInDirectory() bool { return !e.delisted && !e.shelved.Load() }

func (h *Hub) newEntry(c creation) *entry {
	e := &entry{hub: h, creation: c, feed: newFeed(c, history{})}
	if h.config.Peers != nil {
		e.replica = &replica{entry: e}
		e.feed.onWait = e.replica.noteWait
	}
	return e
}

// submit hands a command to the room, or answers ErrNotOwner if it does not run here.
func (e *entry) submit(command Command, reply func(wsproto.Ack, error)) {
	r, peers := e.runner.Load(), e.hub.config.Peers
	switch {
	case r == nil:
		reply(wsproto.Ack{}, roomlog.ErrNotOwner)
	case peers == nil || peers.HoldsLeases():
		r.submit(command, reply)
	default:
		r.submit(command, withoutStaleRefusals(reply))
	}
}

// withoutStaleRefusals is for a node that may have lost the room without knowing it
// yet. An accepted command is safe, because the log checks the lease when it writes.
// A refusal writes nothing, so it could rest on an old state of the game. It is
// turned into ErrNotOwner, which has the command sent again.
func withoutStaleRefusals(reply func(wsproto.Ack, error)) func(wsproto.Ack, error) {
	return func(ack wsproto.Ack, err error) {
		if wsproto.CodeOf(err) != "" && !isTransient(err) {
			err = roomlog.ErrNotOwner
		}
		reply(ack, err)
	}
}

// isTransient reports whether a refusal is about the server, rather than about the
// state of the room.
func isTransient(err error) bool {
	code := wsproto.CodeOf(err)
	return code == wsproto.CodeStorageUnavailable || code == wsproto.CodeRoomBusy
}

// publish makes committed events visible, and returns the changes that observers
// are to be told of.
func (e *entry) publish(committed history, legal [][]byte) (changes []Change) {
	feed := e.feed
	isNew, seated, started := feed.history.sequence() == 0, len(feed.players), feed.history.started
	// The room leaves the lists first, so that a client that has seen the result does
	// not find the room still listed as live.
	justEnded := false
	if committed.ended() {
		justEnded = e.retire()
	}
	feed.append(committed, legal)

	if isNew {
		changes = append(changes, Change{Kind: Created, Feed: feed, Newcomers: feed.players})
	} else if len(feed.players) > seated {
		changes = append(changes, Change{Kind: Seated, Feed: feed, Newcomers: feed.players[seated:]})
	}
	if len(changes) > 0 {
		e.hub.directory.add(e, changes[0].Newcomers)
	}
	if !started {
		e.hub.directory.countAccepted(e, committed.inputs)
	}
	if feed.history.started && !started {
		changes = append(changes, Change{Kind: Started, Feed: feed})
	}
	if justEnded {
		changes = append(changes, Change{Kind: Finished, Feed: feed})
	}
	return changes
}

// retire takes a room that must never be live again out of the directory. It reports
// whether this call was the one to do so.
func (e *entry) retire() bool {
	if e.hub.past != nil {
		e.hub.past.add(e.creation.Header, beyondTheEnd)
	}
	return e.hub.directory.remove(e)
}
