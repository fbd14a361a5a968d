package room

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/parlor/parlor/wsproto"
)

// readTimeout bounds a read of the shared log that no caller's context does.
const readTimeout = 2 * time.Second

// Peers is a hub's link to the other nodes of a cluster, which share its [Log].
// Its messages may be lost, late or repeated. The log is the truth: the cluster
// calls [Hub.Sync] with it again and again, and that mends everything.
type Peers interface {
	// Forward has the node that runs the room call [Hub.Serve]. It may do so more
	// than once, and fails with [ErrNotOwner] if nobody answers for the room.
	Forward(command Command) (wsproto.Ack, error)
	// Publish has other nodes call [Hub.Receive]: those that follow the room, and
	// all of them if the update has Players or is the Last. It must neither block nor
	// keep the update.
	Publish(update Update)
	// Follow asks for a room's updates until stop is called.
	Follow(roomID string) (stop func())
	// Read returns a live room's history from a sequence on, or [ErrNotStored].
	Read(ctx context.Context, roomID string, from int) (Update, error)
	// Sure reports that no lease of this node can have changed hands since the last [Hub.Sync].
	Sure() bool
	// LeasesOf lists the live rooms in which the player has a seat.
	LeasesOf(ctx context.Context, playerID string) ([]Lease, error)
}

// Lease is a live room's entry in the shared log.
type Lease struct {
	RoomID string
	// Mine reports that this node holds it. Epoch rises when it changes hands.
	Mine  bool
	Epoch int
	// Sequence is that of the newest event, and Listed that of the newest one in
	// an update with Players.
	Sequence, Listed int
}

// Serve is [Hub.Submit] for a command from another node. It answers [ErrNotOwner]
// for a room that is not running here.
func (h *Hub) Serve(command Command, reply func(wsproto.Ack, error)) {
	if p := h.directory.find(command.RoomID); p != nil {
		p.submit(command, reply)
	} else {
		reply(wsproto.Ack{}, ErrNotOwner)
	}
}

// Receive takes an update that another node has committed. One with no Data only
// says how far the room has come.
func (h *Hub) Receive(update Update) {
	if p := h.directory.find(update.RoomID); p != nil {
		p.feed.mirror.receive(update)
	} else if update.From == 1 && len(update.Data) > 0 {
		_, _ = h.mirror(update) // Sync tries again
	}
}

// Sync brings the hub into line with the leases of all live rooms: it runs those
// that are its own, lets go of those that are not, and mends its mirrors. Calls
// must not overlap.
func (h *Hub) Sync(ctx context.Context, leases []Lease) {
	var adopting sync.WaitGroup
	defer adopting.Wait()
	listed := make(map[string]bool, len(leases))
	for _, lease := range leases {
		listed[lease.RoomID] = true
		p := h.directory.find(lease.RoomID)
		if p == nil {
			if p, _ = h.discover(ctx, lease.RoomID); p == nil {
				continue
			}
		}
		switch r := p.runner.Load(); {
		case r != nil && (!lease.Mine || lease.Epoch != r.epoch):
			r.release()
		case r == nil && lease.Mine:
			adopting.Go(func() { p.feed.mirror.adopt(ctx, lease.Epoch) })
		case r == nil:
			p.feed.mirror.reach(lease.Sequence, lease.Listed)
			p.feed.mirror.follow() // its subscribers may date from when it ran here
			p.feed.mirror.unfollowIfIdle()
		}
	}
	for _, p := range h.directory.all() {
		if !listed[p.creation.ID] {
			h.checkStillLive(ctx, p)
		}
	}
}

// checkStillLive looks into a room that had no lease: it has ended, or is newer
// than the list.
func (h *Hub) checkStillLive(ctx context.Context, p *place) {
	r := p.runner.Load()
	if r == nil {
		_ = p.feed.mirror.refresh(ctx) // the next Sync tries again
		return
	}
	// It may have been taken over and finished while this node stood still. If it
	// is finishing here, letting go does no harm.
	if _, err := h.config.Peers.Read(ctx, p.creation.ID, p.feed.sequence()+1); errors.Is(err, ErrNotStored) {
		r.release()
	}
}

// syncPlayer makes sure that a player's rooms are known here as they are in the
// log. If it cannot be read, what is known has to do.
func (h *Hub) syncPlayer(playerID string) {
	ctx, cancel := context.WithTimeout(context.Background(), readTimeout)
	defer cancel()
	leases, err := h.config.Peers.LeasesOf(ctx, playerID)
	if err != nil {
		return
	}
	listed := make(map[string]bool, len(leases))
	for _, lease := range leases {
		listed[lease.RoomID] = true
		if p := h.directory.find(lease.RoomID); p != nil {
			p.feed.mirror.reach(lease.Sequence, lease.Listed)
		} else {
			_, _ = h.discover(ctx, lease.RoomID)
		}
	}
	for _, p := range h.directory.of(playerID) {
		if !listed[p.creation.ID] {
			_ = p.feed.mirror.refresh(ctx)
		}
	}
}

// discover looks in the log for a live room that is not known here. It returns
// nil if there is none.
func (h *Hub) discover(ctx context.Context, roomID string) (*place, error) {
	update, err := h.config.Peers.Read(ctx, roomID, 1)
	if errors.Is(err, ErrNotStored) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	return h.mirror(update)
}

// mirror makes a place for a room of another node, from its history so far.
func (h *Hub) mirror(update Update) (*place, error) {
	c, past, err := decodeRoom(update.Data)
	if err != nil {
		return nil, err
	}
	p, changes := h.newPlace(c), []Change(nil)
	h.mirroring.Lock()
	if h.directory.claim(c.Header, 0) == nil {
		changes = p.publish(past, update.Legal)
	} else {
		p = h.directory.find(c.ID) // nil while this node is still creating it
	}
	h.mirroring.Unlock()
	h.notifyRemote(changes)
	return p, nil
}
