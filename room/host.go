package room

import (
	"context"
	"errors"
	"fmt"
	"sync"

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
	if e := h.hub.directory.find(update.RoomID); e != nil {
		e.replica.receive(update)
		return
	}
	// Messages can be late, so the first one of a room may come after its end.
	if update.From == 1 && len(update.Data) > 0 && h.hub.retired.creationTime(update.RoomID) == 0 {
		_, _ = h.hub.addReplica(update, 0) // if it is damaged, Sync reads the room from the log
	}
}

func (h host) Sync(ctx context.Context, leases []roomlog.Lease) {
	var adopting sync.WaitGroup
	defer adopting.Wait()
	leased := make(map[string]bool, len(leases))
	for _, lease := range leases {
		leased[lease.RoomID] = true
		e := h.hub.directory.find(lease.RoomID)
		if e == nil {
			e, _ = h.hub.discover(ctx, lease.RoomID) // the next Sync tries again
		}
		if e != nil {
			e.replica.syncLeased(ctx, lease, &adopting)
		}
	}
	for _, e := range h.hub.directory.all() {
		if !leased[e.creation.ID] {
			e.replica.syncUnleased()
		}
	}
}

func (r *replica) syncLeased(ctx context.Context, lease roomlog.Lease, adopting *sync.WaitGroup) {
	// The lease was read after the previous Sync, so it covers all that the feed held
	// then, unless the database has lost some of it.
	if lease.Sequence < r.rollback.syncedSequence {
		r.checkSoon()
	}
	r.rollback.syncedSequence, r.rollback.missedSyncs = r.feed.sequence(), 0

	runner := r.runner.Load()
	switch {
	case runner != nil && (!lease.Mine || lease.Epoch != runner.epoch):
		runner.release()
	case runner != nil:
	case lease.Mine:
		adopting.Go(func() { r.adopt(ctx, lease.Epoch) })
	case r.rollback.mustAbort:
		r.abortElsewhere(ctx)
	default:
		r.note(lease.Sequence, lease.Listed)
		r.maintain()
	}
}

// syncUnleased looks into a room that the list of leases lacked.
func (r *replica) syncUnleased() {
	r.rollback.missedSyncs++
	runner := r.runner.Load()
	switch {
	case runner == nil:
		r.checkSoon()
	case r.rollback.missedSyncs > 1:
		// One miss is normal for a room that is newer than the list, or is finishing. After
		// two, another node has finished it while this one was paused, or it was lost.
		runner.release()
	}
}

// syncPlayer makes the player's rooms on this node agree with the log.
func (h *Hub) syncPlayer(ctx context.Context, playerID string) error {
	leases, err := h.config.Peers.LeasesOf(ctx, playerID)
	if err != nil {
		return err
	}
	leased := make(map[string]bool, len(leases))
	for _, lease := range leases {
		leased[lease.RoomID] = true
		if e := h.directory.find(lease.RoomID); e != nil {
			e.replica.note(lease.Sequence, lease.Listed)
			err = e.replica.catchUp(ctx)
		} else {
			_, err = h.discover(ctx, lease.RoomID)
		}
		if err != nil && !errors.Is(err, errDiscarded) {
			return err
		}
	}
	for _, e := range h.directory.of(playerID) {
		if leased[e.creation.ID] || !e.replica.remote() {
			continue
		}
		err := e.replica.refresh(ctx)
		if err != nil && !errors.Is(err, errDiscarded) {
			return err
		}
	}
	return nil
}

// discover looks in the log for a live room that has no entry here. It returns nil if
// there is none.
func (h *Hub) discover(ctx context.Context, roomID string) (*entry, error) {
	// This comes before the read. A room that is retired during the read is not one
	// that the database has brought back to life.
	retiredCreationTime := h.retired.creationTime(roomID)
	update, err := h.config.Peers.Read(ctx, roomID, 1)
	if errors.Is(err, roomlog.ErrNotStored) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	return h.addReplica(update, retiredCreationTime)
}

// addReplica makes an entry for a room from its history so far, or returns the entry
// that exists. That is nil while this node is still creating the room.
func (h *Hub) addReplica(update roomlog.Update, retiredCreationTime int64) (*entry, error) {
	c, stored, err := decodeRoom(update.Data)
	if err != nil {
		return nil, fmt.Errorf("room %s: %w", update.RoomID, err)
	}
	e := h.newEntry(c)
	e.replica.rollback.mustAbort = retiredCreationTime == c.CreatedAt.UnixMilli()

	var changes []Change
	h.replicating.Lock()
	err = h.directory.claim(c.Header, 0)
	if err == nil {
		// Other goroutines can find the entry, and extend its feed, before publish returns.
		e.replica.writeMu.Lock()
		changes = e.publish(stored, update.Legal)
		e.replica.writeMu.Unlock()
	} else {
		e = h.directory.find(c.ID)
	}
	h.replicating.Unlock()
	h.notifyRemote(changes)
	return e, nil
}
