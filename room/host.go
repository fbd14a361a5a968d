package room

import (
	"context"
	"errors"
	"fmt"

	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/wsproto"
)

// host is the side of a hub that the cluster calls. It implements [roomlog.Host].
type host struct{ hub *Hub }

func (h host) Serve(c roomlog.Command, reply func(roomlog.Answer)) {
	e := h.hub.directory.find(c.RoomID)
	if e == nil {
		reply(roomlog.Answer{NotOwner: true})
		return
	}
	command := Command{Verb: Verb(c.Verb), RoomID: c.RoomID, PlayerID: c.PlayerID, Seat: c.Seat, Play: c.Play, Text: c.Text}
	e.submit(command, func(ack wsproto.Ack, err error) {
		// A node that is stopping hands its rooms over, so the sender need only try again.
		if errors.Is(err, roomlog.ErrNotOwner) || errors.Is(err, errRestarting) {
			reply(roomlog.Answer{NotOwner: true})
			return
		}
		refusal, _ := errors.AsType[*wsproto.Error](err)
		reply(roomlog.Answer{Ack: ack, Refusal: refusal, Sequence: e.feed.sequence()})
	})
}

func (h host) Receive(update roomlog.Update) {
	e := h.hub.directory.find(update.RoomID)
	switch {
	case e != nil:
		e.replica.receive(update)
	case !h.hub.attended.hasAny(update.Players):
		// The node has lost interest since it asked for the update.
	case update.From == 1 && len(update.Data) > 0 && !h.hub.past.has(update.RoomID):
		_, _ = h.hub.addReplica(update, pastRoom{}) // if it is damaged, Sync reads the room from the log
	default:
		// Either the update is not the whole room, or it is so late that the room may have ended.
		lease := roomlog.Lease{RoomID: update.RoomID, Sequence: update.To, Listed: update.To}
		h.hub.spawn(func(ctx context.Context) { _, _ = h.hub.load(ctx, lease) }) // if it fails, Sync finds the room
	}
}

// load returns the entry of a leased room, with at least the events that the lease counts.
// It returns nil if the room is not live after all. With an error, any entry is as it was.
func (h *Hub) load(ctx context.Context, lease roomlog.Lease) (e *entry, err error) {
	e, err = h.findOrDiscover(ctx, lease.RoomID)
	if e == nil {
		return nil, err
	}
	e.replica.note(lease.Sequence, lease.Listed)
	err = e.replica.catchUp(ctx)
	if errors.Is(err, errDiscarded) {
		return nil, nil
	}
	return e, err
}

// findOrDiscover returns the entry of a live room for a client, or nil if there is none.
func (h *Hub) findOrDiscover(ctx context.Context, roomID string) (*entry, error) {
	e := h.directory.find(roomID)
	if e == nil {
		return h.discover(ctx, roomID)
	}
	e.replica.idleSyncs.Store(0)
	return e, nil
}

// discover looks for a live room that is not in the directory: on the shelf, and then in
// the log. It returns nil if there is none. A replica from the shelf may be far behind.
func (h *Hub) discover(ctx context.Context, roomID string) (*entry, error) {
	if e := h.directory.unshelve(roomID); e != nil {
		return e, nil
	}
	// This comes before the read. A room that is retired during the read is not one
	// that the database has brought back to life.
	past := h.past.find(roomID)
	update, err := h.config.Peers.Read(ctx, roomID, 1)
	if errors.Is(err, roomlog.ErrNotStored) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	return h.addReplica(update, past)
}

// addReplica makes an entry for a room from its history so far, or returns the entry
// that exists. That is nil while this node is still creating the room.
func (h *Hub) addReplica(update roomlog.Update, past pastRoom) (*entry, error) {
	c, stored, err := decodeRoom(update.Data)
	if err != nil {
		return nil, fmt.Errorf("room %s: %w", update.RoomID, err)
	}
	e := h.newEntry(c)
	e.replica.rollback.mustAbort = past.contradicts(c.Header, stored)

	var changes []Change
	h.replicating.Lock()
	err = h.directory.claim(c.Header)
	if err == nil {
		// Other goroutines can find the entry, and extend its feed, before publish returns.
		e.replica.writeMu.Lock()
		changes = e.publish(stored, update.Legal)
		e.replica.writeMu.Unlock()
	} else {
		e = h.directory.unshelve(c.ID)
	}
	h.replicating.Unlock()
	h.notifyRemote(changes)
	return e, nil
}
