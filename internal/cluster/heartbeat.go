package cluster

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/parlor/parlor/internal/lib/outage"
)

const (
	heartbeatInterval = outage.Tolerance / 5
	// silenceGrace is how long a node that has lost its lease still counts as an outage
	// after it was last heard. Its players need that time to notice, and to reconnect elsewhere.
	silenceGrace = 20 * time.Second
)

// How the cluster's outages are labelled.
const (
	causeNATS = "nats"
	causeNode = "node"
)

// heartbeat is what every node tells the others several times a second.
type heartbeat struct {
	Node string `json:"node"`
	outage.Status
	// Leaving marks a node's last heartbeat.
	Leaving bool `json:"leaving,omitempty"`
}

// heartbeats makes an outage on any node count on every node, because a room's
// players can be connected anywhere.
//
// A node that is paused, dead or cut off cannot report that itself. So each node
// always awaits the next heartbeat of every other, and a wait that runs long is an
// outage. A deadline is enforced only once all have been heard from since it passed.
type heartbeats struct {
	node    string
	bus     *bus
	outages *outage.Tracker

	mu    sync.Mutex
	peers map[string]peer
}

// peer is another node, as far as its heartbeats tell.
type peer struct {
	heardAt time.Time
	// next is the wait for its next heartbeat. It is nil once the node has said that it leaves.
	next *outage.Call
}

func newHeartbeats(node string, b *bus, outages *outage.Tracker) *heartbeats {
	return &heartbeats{node: node, bus: b, outages: outages, peers: make(map[string]peer)}
}

// run sends this node's heartbeats, and tests its link to NATS after each, until ctx ends.
func (h *heartbeats) run(ctx context.Context) {
	ticker := time.NewTicker(heartbeatInterval)
	defer ticker.Stop()
	for {
		h.bus.Broadcast(topicHeartbeat, heartbeat{Node: h.node, Status: h.outages.Status()})
		call := h.outages.Begin(causeNATS)
		answered := h.bus.roundTrip()
		call.End(!answered)
		select {
		case <-ticker.C:
		case <-ctx.Done():
			return
		}
	}
}

func (h *heartbeats) leave() { h.bus.Broadcast(topicHeartbeat, heartbeat{Node: h.node, Leaving: true}) }

func (h *heartbeats) receive(beat heartbeat) {
	heard := peer{heardAt: time.Now()}
	if !beat.Leaving {
		heard.next = h.outages.AwaitStatus(causeNode, beat.Status)
	}
	h.mu.Lock()
	previous := h.peers[beat.Node]
	h.peers[beat.Node] = heard
	h.mu.Unlock()
	if previous.next != nil {
		// A node that leaves closes its players' sockets, which is an outage for them.
		previous.next.End(beat.Leaving)
	}
}

// expect begins to await the members that have not been heard yet, and stops awaiting
// the nodes that are no longer members and have long been silent.
func (h *heartbeats) expect(members []string) {
	var ended []*outage.Call
	h.mu.Lock()
	for node, p := range h.peers {
		if !slices.Contains(members, node) && time.Since(p.heardAt) > silenceGrace {
			delete(h.peers, node)
			ended = append(ended, p.next)
		}
	}
	h.mu.Unlock()

	for _, node := range members {
		if node != h.node && !h.knows(node) {
			h.receive(heartbeat{Node: node})
		}
	}
	for _, call := range ended {
		if call != nil {
			call.End(false)
		}
	}
}

func (h *heartbeats) knows(node string) bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	_, known := h.peers[node]
	return known
}
