package cluster

import (
	"context"
	"time"
)

const (
	// A dead node's rooms are taken within leaseTerm plus syncInterval.
	leaseTerm     = 5 * time.Second
	renewInterval = time.Second
	syncInterval  = 500 * time.Millisecond
	// lapseAfter without a renewal means that the node or the database stood still.
	lapseAfter = 2500 * time.Millisecond
	// claimBatch is small enough for the surviving nodes to share a dead one's rooms.
	claimBatch = 200
)

func (n *Node) lapsed() bool { return time.Since(time.UnixMilli(n.renewedAt.Load())) > lapseAfter }

// Sure implements [room.Peers].
func (n *Node) Sure() bool { return !n.lapsed() && n.syncedAt.Load() > n.databaseBackAt.Load() }

func (n *Node) renew(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, lapseAfter)
	defer cancel()
	began := time.Now()
	err := n.Renew(ctx, leaseTerm)
	if err != nil || n.renewedAt.Load() != 0 && n.lapsed() {
		n.noteOutage()
		n.databaseBackAt.Store(time.Now().UnixMilli())
		n.requestSync()
	}
	if err == nil {
		n.renewedAt.Store(began.UnixMilli())
	}
	return err
}

func (n *Node) keepRenewing(ctx context.Context) {
	for ticker := time.NewTicker(renewInterval); ; {
		select {
		case <-ticker.C:
			_ = n.renew(ctx) // Ready reports it, and sync logs the cause
		case <-ctx.Done():
			return
		}
	}
}

func (n *Node) requestSync() {
	select {
	case n.syncNow <- struct{}{}:
	default:
	}
}

func (n *Node) keepSyncing(ctx context.Context) {
	failing := false
	for ticker := time.NewTicker(syncInterval); ; {
		select {
		case <-ticker.C:
		case <-n.syncNow:
		case <-ctx.Done():
			return
		}
		round, cancel := context.WithTimeout(ctx, 2*leaseTerm)
		err := n.sync(round)
		cancel()
		if err != nil && !failing && ctx.Err() == nil {
			n.logger.Error("cannot read the cluster's leases; trying again", "error", err)
		}
		failing = err != nil
	}
}

// sync takes rooms that have no owner, and brings the hub into line with the leases.
func (n *Node) sync(ctx context.Context) error {
	// After an outage of the database every node has expired, and none is to blame.
	if !n.lapsed() && time.Since(time.UnixMilli(n.databaseBackAt.Load())) > 2*renewInterval {
		if err := n.Reap(ctx); err != nil {
			return err
		}
	}
	claimed, err := n.Claim(ctx, claimBatch)
	if err != nil {
		return err
	}
	if claimed > 0 {
		n.logger.Info("taking over rooms", "count", claimed)
		n.requestSync() // there may be more
	}
	if err := n.readMembers(ctx); err != nil {
		return err
	}
	began := time.Now()
	leases, err := n.All(ctx)
	if err != nil {
		return err
	}
	n.owners.Clear()
	n.hub.Sync(ctx, leases)
	n.syncedAt.Store(began.UnixMilli())
	return nil
}
