package cluster

import (
	"context"
	"time"

	"github.com/parlor/parlor/internal/roomlog"
)

// Counting takes the database longer the more rooms there are, and a lobby that is being
// watched asks twice a second. So a large count is used again, for a time that grows with it.
const (
	largeCount      = 1000
	countAgePerRoom = 100 * time.Microsecond
	maxCountAge     = 10 * time.Second
)

type keptCount struct {
	rooms int
	until time.Time
}

// Count implements [roomlog.Peers].
func (n *Node) Count(ctx context.Context, filter roomlog.Filter) (int, error) {
	filter.Order, filter.Offset = roomlog.Unordered, 0
	if kept, ok := n.counts.Load(filter); ok && time.Now().Before(kept.(keptCount).until) {
		return kept.(keptCount).rooms, nil
	}
	rooms, err := n.Leases.Count(ctx, filter)
	if err == nil && filter.Limit == 0 && rooms >= largeCount {
		n.counts.Store(filter, keptCount{rooms, time.Now().Add(min(time.Duration(rooms)*countAgePerRoom, maxCountAge))})
	}
	return rooms, err
}

// finishListing lists the rooms that a starting node had to pass over, because they were
// locked. It returns once there are none, or when ctx ends. No more can appear while this
// node leads, since every node of a cluster lists the rooms that it writes.
func (n *Node) finishListing(ctx context.Context) {
	for {
		busy, err := n.Relist(ctx)
		if err == nil && busy == 0 {
			return
		}
		select {
		case <-time.After(syncInterval):
		case <-ctx.Done():
			return
		}
	}
}
