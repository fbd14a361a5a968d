package room

import (
	"context"
	"errors"
	"sync"

	"github.com/parlor/parlor/internal/roomlog"
)

// This file brings a hub into line with the leases in the database. It reads those of the
// rooms that the node runs or holds a replica of, and those of its attended players, so
// its work does not grow with the rest of the cluster.

func (h host) Sync(ctx context.Context, own []roomlog.Lease, databaseRestarted bool) error {
	if databaseRestarted {
		h.hub.past.inDoubt.Store(true)
	}
	if err := h.hub.checkPastRooms(ctx); err != nil {
		return err
	}
	// The entries are listed before the last read, so one that has no lease is not just too new.
	entries := h.hub.directory.all()
	leases, err := h.hub.leasesOfInterest(ctx, own, entries)
	if err != nil {
		return err
	}

	var adopting sync.WaitGroup
	defer adopting.Wait()
	for _, lease := range leases {
		e := h.hub.directory.find(lease.RoomID)
		if e == nil {
			e, _ = h.hub.discover(ctx, lease.RoomID) // the next Sync tries again
		}
		if e != nil {
			e.replica.syncLeased(ctx, lease, &adopting)
		}
	}
	for _, e := range entries {
		if _, leased := leases[e.creation.ID]; !leased {
			e.replica.syncUnleased()
		}
	}
	return nil
}

// leasesOfInterest adds to the node's own leases those of its other entries and of its
// attended players. It returns them by room id.
func (h *Hub) leasesOfInterest(ctx context.Context, own []roomlog.Lease, entries []*entry) (map[string]roomlog.Lease, error) {
	leases := make(map[string]roomlog.Lease, len(entries))
	for _, lease := range own {
		leases[lease.RoomID] = lease
	}
	var roomIDs []string
	for _, e := range entries {
		if _, leased := leases[e.creation.ID]; !leased {
			roomIDs = append(roomIDs, e.creation.ID)
		}
	}
	playerIDs := h.attended.all()
	if len(roomIDs) == 0 && len(playerIDs) == 0 {
		return leases, nil
	}
	others, err := h.config.Peers.Find(ctx, roomIDs, playerIDs)
	for _, lease := range others {
		leases[lease.RoomID] = lease
	}
	return leases, err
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
		if r.hub.hasOtherNodes() {
			r.shelveIfUnused()
		}
		r.maintain()
	}
}

// syncUnleased looks into a room that has no lease: it has finished, or was lost.
func (r *replica) syncUnleased() {
	r.rollback.missedSyncs++
	runner := r.runner.Load()
	switch {
	case runner == nil && r.feed.awaited():
		r.checkSoon()
	case runner == nil:
		r.retireUnread()
	case r.rollback.missedSyncs > 1:
		// One miss is normal for a room that is finishing. After two, another node has
		// finished it while this one was paused, or it was lost.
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
		if _, err := h.load(ctx, lease); err != nil {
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
