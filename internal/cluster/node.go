// Package cluster joins hubs that share a database. PostgreSQL decides who runs
// each room; NATS only makes news travel faster than polling would, and may drop
// anything.
package cluster

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/parlor/parlor/internal/cluster/pubsub"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// Leases is this node's hold on rooms in the shared database.
type Leases interface {
	Node() string
	Renew(ctx context.Context, term time.Duration) error
	Resign(ctx context.Context) error
	Reap(ctx context.Context) error
	Claim(ctx context.Context, limit int) (int, error)
	Nodes(ctx context.Context) ([]string, error)
	Owner(ctx context.Context, roomID string) (string, error)
	All(ctx context.Context) ([]room.Lease, error)
	LeasesOf(ctx context.Context, playerID string) ([]room.Lease, error)
	Read(ctx context.Context, roomID string, from int) (room.Update, error)
}

// Node is one member of a cluster. It implements [room.Peers].
type Node struct {
	Leases
	bus    *nats.Conn
	prefix string
	logger *slog.Logger
	hub    *room.Hub
	// started holds messages back from a server that is still being put together.
	started atomic.Bool

	// owners remembers which node runs a room, until that proves wrong.
	owners sync.Map
	// syncNow has a value when leases should be looked at without delay.
	syncNow chan struct{}
	// These times are Unix milliseconds.
	renewedAt, databaseBackAt, syncedAt, outageAt atomic.Int64
	members                                       atomic.Pointer[membership]

	stop    context.CancelFunc
	running sync.WaitGroup
}

var _ room.Peers = (*Node)(nil)

// Connect joins the cluster with that name, which keeps it apart from others on
// the same NATS. The node takes no rooms before [Node.Start].
func Connect(ctx context.Context, natsURL, name string, leases Leases, logger *slog.Logger) (*Node, error) {
	n := &Node{Leases: leases, prefix: "parlor." + name + ".", logger: logger, syncNow: make(chan struct{}, 1), stop: func() {}}
	var err error
	n.bus, err = nats.Connect(strings.TrimSpace(natsURL),
		nats.Name("parlor "+leases.Node()), nats.NoEcho(), nats.MaxReconnects(-1), nats.ReconnectWait(250*time.Millisecond),
		nats.IgnoreAuthErrorAbort(), nats.NoCallbacksAfterClientClose(), nats.PingInterval(time.Second), nats.MaxPingsOutstanding(3),
		// What cannot be sent now is worthless later, and a room must not wait to send it.
		nats.ReconnectBufSize(-1), nats.FlusherTimeout(time.Second),
		nats.DisconnectErrHandler(func(_ *nats.Conn, err error) { logger.Error("lost NATS; reconnecting", "error", err) }),
		nats.ReconnectHandler(func(*nats.Conn) {
			n.noteOutage()
			logger.Info("NATS is back")
		}),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { logger.Warn("NATS", "error", err) }),
	)
	if err != nil {
		return nil, explainNATS(err)
	}
	// Before any room is made here, or other nodes would take it for an orphan.
	if err := n.renew(ctx); err != nil {
		n.bus.Close()
		return nil, err
	}
	return n, nil
}

// explainNATS leaves out the URL, which can hold a password.
func explainNATS(err error) error {
	if strings.HasPrefix(err.Error(), "parse ") {
		err = errors.New("the URL must be like nats://host:4222")
	}
	return fmt.Errorf("cannot connect to NATS: %w", err)
}

// Start serves the hub's rooms to other nodes, and returns once the hub knows of
// every live room.
func (n *Node) Start(ctx context.Context, hub *room.Hub) error {
	n.hub = hub
	n.started.Store(true)
	n.Listen(topicRooms, pubsub.Decoded(hub.Receive))
	n.Listen(topicLeft, func([]byte) { n.requestSync() })
	if _, err := n.bus.Subscribe(n.commandSubject(n.Node()), n.serve); err != nil {
		return err
	}
	if err := n.bus.FlushTimeout(commandTimeout); err != nil {
		return explainNATS(err)
	}
	background, stop := context.WithCancel(context.Background())
	n.stop = stop
	n.running.Go(func() { n.keepRenewing(background) })
	if err := n.sync(ctx); err != nil {
		return err
	}
	n.running.Go(func() { n.keepSyncing(background) })
	return nil
}

// Leave hands this node's rooms to the others at once. The hub must have closed.
func (n *Node) Leave(ctx context.Context) error {
	if n.bus.IsClosed() {
		return nil
	}
	n.stop()
	n.running.Wait()
	err := n.Resign(ctx)
	n.Broadcast(topicLeft, struct{}{})
	_ = n.bus.FlushTimeout(time.Second / 4) // if it is lost, the others notice at their next sync
	n.bus.Close()
	return err
}

// Ready reports why the node cannot do its part.
func (n *Node) Ready() error {
	switch {
	case !n.bus.IsConnected():
		return wsproto.Errorf(wsproto.CodeRoomUnreachable, "this node has lost NATS, and cannot reach the rooms of others")
	case n.lapsed():
		return wsproto.Errorf(wsproto.CodeStorageUnavailable, "this node cannot renew its leases")
	}
	return nil
}

// LastOutage is the last moment at which this node was cut off or stood still.
func (n *Node) LastOutage() time.Time {
	if n.Ready() != nil {
		n.noteOutage()
	}
	return time.UnixMilli(n.outageAt.Load())
}

func (n *Node) noteOutage() { n.outageAt.Store(time.Now().UnixMilli()) }
