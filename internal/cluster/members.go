package cluster

import (
	"context"
	"slices"
	"sync"
	"time"
)

// membership is the nodes that held their leases at the last look, oldest first.
type membership struct {
	nodes []string
	// missing has the time at which each unlisted node was first asked about.
	missing *sync.Map
}

func (n *Node) readMembers(ctx context.Context) error {
	nodes, err := n.Nodes(ctx)
	if err != nil {
		return err
	}
	missing := new(sync.Map)
	if last := n.members.Load(); last != nil && slices.Equal(last.nodes, nodes) {
		missing = last.missing
	}
	n.members.Store(&membership{nodes, missing})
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

func (n *Node) leading() bool {
	members := n.members.Load()
	return members != nil && len(members.nodes) > 0 && members.nodes[0] == n.Node() && !n.lapsed()
}

// Lead runs work whenever this is the oldest node, and ends its context when it no
// longer is. For a moment two nodes may both run it. Lead returns when ctx ends.
func (n *Node) Lead(ctx context.Context, work func(context.Context)) {
	ticker := time.NewTicker(syncInterval / 2)
	defer ticker.Stop()
	// await reports false if ctx ends first.
	await := func(leading bool) bool {
		for n.leading() != leading && ctx.Err() == nil {
			select {
			case <-ticker.C:
			case <-ctx.Done():
			}
		}
		return ctx.Err() == nil
	}
	for await(true) {
		var working sync.WaitGroup
		term, end := context.WithCancel(ctx)
		working.Go(func() { work(term) })
		await(false)
		end()
		working.Wait()
	}
}
