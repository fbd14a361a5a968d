package cluster

import (
	"context"
	"slices"
	"sync"
	"time"
)

// membership is the nodes that held their leases at the last sync, oldest first.
type membership struct {
	nodes []string
	// missing has, by name, the time at which each unlisted node was first asked about.
	missing *sync.Map
}

// readMembers is the first step of a sync, so it also notes whether the database can be reached.
func (n *Node) readMembers(ctx context.Context) error {
	nodes, err := n.Nodes(ctx)
	if err != nil {
		n.reachedAt.set(time.Time{})
		return err
	}
	if n.reachedAt.olderThan(lapseAfter) {
		n.reachableSince.set(time.Now())
	}
	n.reachedAt.set(time.Now())

	missing := new(sync.Map)
	if last := n.members.Load(); last != nil && slices.Equal(last.nodes, nodes) {
		missing = last.missing
	}
	n.members.Store(&membership{nodes, missing})
	n.heartbeats.expect(nodes)
	return nil
}

// Gone reports that a node has left or is taken for dead. One that is not listed
// may only be newer than the list, so it is given time to appear.
func (n *Node) Gone(node string) bool {
	members := n.members.Load()
	if members == nil || slices.Contains(members.nodes, node) || n.lapsed() {
		return false
	}
	since, _ := members.missing.LoadOrStore(node, time.Now())
	return time.Since(since.(time.Time)) > 3*syncInterval
}

// JoinedAt is when this node last joined the cluster. It changes when the node comes
// back after the others have taken it for dead.
func (n *Node) JoinedAt() time.Time { return n.joinedAt.get() }

// Leading reports whether this is the oldest node. For a moment two nodes may both find that they are.
func (n *Node) Leading() bool {
	members := n.members.Load()
	return members != nil && len(members.nodes) > 0 && members.nodes[0] == n.Node() && !n.lapsed()
}

// Lead runs work whenever this is the oldest node, and ends its context when it no
// longer is. For a moment two nodes may both run it. Lead returns when ctx ends.
func (n *Node) Lead(ctx context.Context, work func(context.Context)) {
	for {
		n.awaitLeading(ctx, true)
		if ctx.Err() != nil {
			return
		}
		var working sync.WaitGroup
		term, end := context.WithCancel(ctx)
		working.Go(func() { work(term) })
		n.awaitLeading(ctx, false)
		end()
		working.Wait()
	}
}

// awaitLeading waits until this node leads, or until it does not, or until ctx ends.
func (n *Node) awaitLeading(ctx context.Context, wanted bool) {
	for n.Leading() != wanted && ctx.Err() == nil {
		select {
		case <-time.After(syncInterval / 2):
		case <-ctx.Done():
		}
	}
}
