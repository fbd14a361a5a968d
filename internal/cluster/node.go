// Package cluster joins hubs that share a database. PostgreSQL decides who runs each
// room. NATS carries commands to a room's owner and brings news sooner than polling
// would, and it may drop anything.
package cluster

import (
	"context"
	"fmt"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/parlor/parlor/internal/cluster/pubsub"
	"github.com/parlor/parlor/internal/lib/outage"
	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/wsproto"
)

// Leases is this node's hold on rooms in the database. The store documents the methods.
type Leases interface {
	Node() string
	WriterStuckFor() time.Duration
	Renew(ctx context.Context, term time.Duration) (joinedAt time.Time, err error)
	Resign(ctx context.Context) error
	Reap(ctx context.Context) error
	Claim(ctx context.Context, limit int) (int, error)
	ClaimAll() error
	Nodes(ctx context.Context) ([]string, error)
	Owner(ctx context.Context, roomID string) (string, error)
	DatabaseStartedAt(ctx context.Context) (time.Time, error)
	All(ctx context.Context) ([]roomlog.Lease, error)
	Own(ctx context.Context) ([]roomlog.Lease, error)
	Find(ctx context.Context, roomIDs, playerIDs []string) ([]roomlog.Lease, error)
	LeasesOf(ctx context.Context, playerID string) ([]roomlog.Lease, error)
	Read(ctx context.Context, roomID string, from int) (roomlog.Update, error)

	List(ctx context.Context, filter roomlog.Filter) ([]roomlog.Lease, error)
	Count(ctx context.Context, filter roomlog.Filter) (int, error)
	CountedRooms(ctx context.Context, playerIDs []string) (map[string][]string, error)
	Relist(ctx context.Context) (busy int, err error)
}

// Config is what a [Node] is made of. Every field is required.
type Config struct {
	NATS string
	// Name keeps the cluster apart from others on the same NATS.
	Name    string
	Leases  Leases
	Outages *outage.Tracker
	Logger  *slog.Logger
}

// Node is one member of a cluster. It implements [roomlog.Peers] and [pubsub.Bus].
type Node struct {
	Leases
	*bus
	logger     *slog.Logger
	outages    *outage.Tracker
	host       roomlog.Host
	heartbeats *heartbeats

	owners owners
	// counts holds a [keptCount] for each filter that has picked many rooms.
	counts sync.Map
	// databaseStartedAt is as of the last sync that succeeded. Only sync uses it.
	databaseStartedAt time.Time
	// syncNow holds a value when the leases should be read without delay.
	syncNow chan struct{}
	members atomic.Pointer[membership]

	// These are when the last successful renewal, sync and use of the database began.
	renewedAt, syncedAt, reachedAt atomicTime
	// joinedAt is when this node last joined the cluster, by the database's clock.
	joinedAt atomicTime
	// lapsedAt is the last time at which this node found that its leases might have expired.
	lapsedAt atomicTime
	// reachableSince is when the database last became reachable.
	reachableSince atomicTime

	// lifetime ends, by stop, when the node leaves.
	lifetime context.Context
	stop     context.CancelFunc
	running  sync.WaitGroup
}

var (
	_ roomlog.Peers = (*Node)(nil)
	_ pubsub.Bus    = (*Node)(nil)
)

// Connect joins a cluster. The node takes no rooms and gets no messages before [Node.Start].
func Connect(ctx context.Context, config Config) (*Node, error) {
	b, err := connectBus(config)
	if err != nil {
		return nil, err
	}
	n := &Node{Leases: config.Leases, bus: b, logger: config.Logger, outages: config.Outages, syncNow: make(chan struct{}, 1)}
	n.heartbeats = newHeartbeats(n.Node(), b, config.Outages)
	// The node is registered before it makes any room, or others would take the room for an orphan.
	if err := n.renew(ctx); err != nil {
		b.close()
		return nil, fmt.Errorf("joining the cluster: %w", err)
	}
	n.lifetime, n.stop = context.WithCancel(context.Background())
	n.running.Go(func() { n.keepRenewing(n.lifetime) })
	n.running.Go(func() { n.heartbeats.run(n.lifetime) })
	return n, nil
}

// Attach implements [roomlog.Peers].
func (n *Node) Attach(host roomlog.Host) { n.host = host }

// Alone implements [roomlog.Peers].
func (n *Node) Alone() bool { return false }

// Start serves the hub's rooms to other nodes. It returns once the cluster's live rooms are
// listed, and the node has begun to take over those that have no owner.
func (n *Node) Start(ctx context.Context) error {
	// A room that is busy just now has an owner, and is left to finishListing.
	if _, err := n.Relist(ctx); err != nil {
		return fmt.Errorf("joining the cluster: %w", err)
	}
	n.running.Go(func() { n.receiveShared(n.lifetime, pubsub.Decoded(n.host.Receive)) })
	n.Listen(topicLeft, func([]byte) { n.requestSync() })
	n.Listen(topicHeartbeat, pubsub.Decoded(n.heartbeats.receive))
	n.answer(commandTopic(n.Node()), n.serve)
	if err := n.open(); err != nil {
		return err
	}
	if err := n.sync(ctx); err != nil {
		return fmt.Errorf("joining the cluster: %w", err)
	}
	n.running.Go(func() { keepSyncing(n.lifetime, n.sync, n.syncNow, n.logger) })
	n.running.Go(func() { n.Lead(n.lifetime, n.finishListing) })
	return nil
}

// Leave hands this node's rooms to the others at once. The hub must have closed.
// A second call does nothing.
func (n *Node) Leave(ctx context.Context) error {
	if n.isClosed() {
		return nil
	}
	n.stop()
	n.running.Wait()
	defer n.close()
	err := n.Resign(ctx)
	// If these messages are lost, the others notice at their next sync.
	n.heartbeats.leave()
	n.Broadcast(topicLeft, struct{}{})
	return err
}

// Ready reports why the node cannot do its part, or nil.
func (n *Node) Ready() error {
	switch {
	case !n.healthy():
		return wsproto.Errorf(wsproto.CodeRoomUnreachable, "this node has lost NATS, and cannot reach the rooms of others")
	case n.lapsed():
		return wsproto.Errorf(wsproto.CodeStorageUnavailable, "this node cannot renew its leases")
	default:
		return checkSyncedAt(n.syncedAt.get())
	}
}

// atomicTime is a time that goroutines share. It keeps the monotonic reading, so that a step of
// the wall clock does not reorder two of them. The zero value is long ago.
type atomicTime struct{ value atomic.Pointer[time.Time] }

func (t *atomicTime) set(value time.Time) { t.value.Store(&value) }

func (t *atomicTime) get() time.Time {
	if value := t.value.Load(); value != nil {
		return *value
	}
	return time.Time{}
}

// olderThan believes whichever clock says so. The wall clock can be set back, and on some
// systems the monotonic one stops during sleep, while leases go on expiring in the database.
func (t *atomicTime) olderThan(age time.Duration) bool {
	value := t.get()
	return time.Since(value) > age || time.Since(value.Round(0)) > age
}
