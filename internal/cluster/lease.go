package cluster

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/parlor/parlor/wsproto"
)

const (
	// A dead node's rooms are taken over within leaseTerm plus syncInterval.
	leaseTerm     = 5 * time.Second
	renewInterval = time.Second
	syncInterval  = 500 * time.Millisecond
	// After lapseAfter without a renewal, a node no longer assumes that it has its rooms.
	lapseAfter = 2500 * time.Millisecond
	// A node whose writer has been stuck for giveUpAfter stops renewing, so that others
	// take its rooms. It is long enough for the writer to replace a silent connection.
	giveUpAfter = 5 * time.Second
	// syncLimit bounds one sync, which includes resuming the rooms that it takes over.
	syncLimit = 2 * leaseTerm
	// claimBatch is small enough for the surviving nodes to share a dead one's rooms.
	claimBatch = 200
)

func (n *Node) lapsed() bool { return n.renewedAt.olderThan(lapseAfter) }

// HoldsLeases implements [roomlog.Peers].
func (n *Node) HoldsLeases() bool { return !n.lapsed() && n.syncedAt.get().After(n.lapsedAt.get()) }

var errCannotWrite = errors.New("this node cannot write, so it does not renew its leases")

func (n *Node) renew(ctx context.Context) error {
	began, joinedAt, err := time.Now(), time.Time{}, errCannotWrite
	if n.WriterStuckFor() < giveUpAfter {
		joinedAt, err = n.Renew(ctx, leaseTerm)
	}
	if err != nil || n.lapsed() {
		n.lapsedAt.set(time.Now())
		n.requestSync()
	}
	if err == nil {
		n.renewedAt.set(began)
		n.joinedAt.set(joinedAt)
	}
	return err
}

func (n *Node) keepRenewing(ctx context.Context) {
	ticker := time.NewTicker(renewInterval)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			_ = n.renew(ctx) // Ready reports a failure, and the writer or the sync logs its cause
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

// keepSyncing calls sync at intervals, and whenever now has a value, until ctx ends.
func keepSyncing(ctx context.Context, sync func(context.Context) error, now <-chan struct{}, logger *slog.Logger) {
	ticker := time.NewTicker(syncInterval)
	defer ticker.Stop()
	for failing := false; ; {
		select {
		case <-ticker.C:
		case <-now:
		case <-ctx.Done():
			return
		}
		bounded, cancel := context.WithTimeout(ctx, syncLimit)
		err := sync(bounded)
		cancel()
		if err != nil && !failing && ctx.Err() == nil {
			logger.Error("cannot read the leases of the live rooms; trying again", "error", err)
		}
		failing = err != nil
	}
}

// checkSyncedAt fails if the last sync that ended well began too long ago.
func checkSyncedAt(syncedAt time.Time) error {
	if time.Since(syncedAt) > leaseTerm {
		return wsproto.Errorf(wsproto.CodeStorageUnavailable, "this node has not been able to read the leases of the live rooms")
	}
	return nil
}

// sync takes over rooms that have no owner, and brings the hub into line with the leases.
func (n *Node) sync(ctx context.Context) error {
	if err := n.readMembers(ctx); err != nil {
		return err
	}
	// After an outage of the database every node's lease has expired, through no fault of
	// its own. So the others get time to renew before any is taken for dead.
	if time.Since(n.reachableSince.get()) > 2*renewInterval {
		if err := n.Reap(ctx); err != nil {
			return err
		}
	}
	if err := n.claim(ctx); err != nil {
		return err
	}
	began := time.Now()
	databaseStartedAt, err := n.DatabaseStartedAt(ctx)
	if err != nil {
		return err
	}
	own, err := n.Own(ctx)
	if err != nil {
		return err
	}
	n.owners.age()
	if err := n.host.Sync(ctx, own, !databaseStartedAt.Equal(n.databaseStartedAt)); err != nil {
		return err
	}
	n.databaseStartedAt = databaseStartedAt
	n.syncedAt.set(began)
	return nil
}

func (n *Node) claim(ctx context.Context) error {
	if n.lapsed() {
		return nil // it could not keep what it took
	}
	claimed, err := n.Claim(ctx, claimBatch)
	if claimed > 0 {
		n.logger.Info("taking over rooms", "count", claimed)
		n.requestSync() // there may be more
	}
	return err
}
