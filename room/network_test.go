package room_test

import (
	"context"
	"log/slog"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/game/builtin"
	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/room"
)

// network stands in for PostgreSQL and NATS between two hubs in a bubble, so that a
// test can put a fault at an exact moment. It loses every published update. The real
// ones are tested in e2e/cluster.
type network struct {
	*world
	owner, other *node

	mu   sync.Mutex
	data database
	// ackDelay is how long after a commit can be read its writer hears of it.
	ackDelay time.Duration
	// hop is the time that a forwarded command takes to arrive.
	hop time.Duration
	// doubts and lostAnswers count the next writes and commands whose answers are lost.
	doubts, lostAnswers atomic.Int32
	// cut keeps forwarded commands from being sent.
	cut atomic.Bool
}

type database struct {
	live     map[string][]roomlog.Update
	archives map[string][]byte
}

// node is one hub's log and peers. The owner holds every lease.
type node struct {
	*network
	hub  *room.Hub
	host roomlog.Host
	// databaseRestarted is what its next Sync is told.
	databaseRestarted bool
}

// inNetwork runs a test whose world's hub is the owner's.
func (w *world) inNetwork(test func(n *network)) {
	registry, err := builtin.Registry()
	require.NoError(w, err)
	n := &network{world: w, data: database{map[string][]roomlog.Update{}, map[string][]byte{}}}
	join := func() *node {
		joined := &node{network: n}
		joined.hub = room.NewHub(room.Config{Games: registry, Log: joined, Peers: joined, Logger: slog.New(slog.DiscardHandler)})
		return joined
	}
	w.stop()
	n.owner, n.other = join(), join()
	w.hub = n.owner.hub
	defer func() { require.NoError(w, n.other.hub.Close(context.Background())) }()
	test(n)
}

// standby returns a function that puts the database back as it is now.
func (n *network) standby() (promote func()) {
	n.mu.Lock()
	defer n.mu.Unlock()
	copied := database{maps.Clone(n.data.live), maps.Clone(n.data.archives)}
	return func() {
		n.mu.Lock()
		defer n.mu.Unlock()
		n.data = copied
		n.owner.databaseRestarted, n.other.databaseRestarted = true, true
	}
}

// sync is a few turns of the nodes' lease loops.
func (n *network) sync(nodes ...*node) {
	for range 4 {
		for _, node := range nodes {
			own := node.leases(func(roomlog.Update) bool { return node == node.owner })
			require.NoError(n, node.host.Sync(n.Context(), own, node.databaseRestarted))
			node.databaseRestarted = false
		}
		n.pass(500 * time.Millisecond)
	}
}

func (n *node) write(roomID string, from int, change func(), done func(error)) {
	n.mu.Lock()
	defer n.mu.Unlock()
	var err error
	if updates := n.data.live[roomID]; from > 1 && (updates == nil || updates[len(updates)-1].To != from-1) {
		err = roomlog.ErrNotOwner
	} else {
		change()
	}
	if err == nil && n.doubts.Load() > 0 {
		n.doubts.Add(-1)
		err = roomlog.ErrMaybeSaved
	}
	time.AfterFunc(n.ackDelay, func() { done(err) })
}

func (n *node) Append(update roomlog.Update, done func(error)) {
	update.Data = slices.Clone(update.Data)
	n.write(update.RoomID, update.From, func() {
		n.data.live[update.RoomID] = append(slices.Clip(n.data.live[update.RoomID]), update)
	}, done)
}

func (n *node) Finish(ending roomlog.Ending, done func(error)) {
	id := ending.Summary.RoomID
	n.write(id, ending.From, func() {
		delete(n.data.live, id)
		n.data.archives[id] = slices.Concat(ending.Head, ending.Tail(nil))
	}, done)
}

func (n *node) Archive(_ context.Context, roomID string) ([]byte, error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if archive, ok := n.data.archives[roomID]; ok {
		return archive, nil
	}
	return nil, roomlog.ErrNotStored
}

func (n *node) Read(_ context.Context, roomID string, from int) (read roomlog.Update, err error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.data.live[roomID] == nil {
		return read, roomlog.ErrNotStored
	}
	for _, update := range n.data.live[roomID] {
		read.To, read.Legal = update.To, update.Legal
		if update.To >= from {
			read.Data = append(read.Data, update.Data...)
		}
	}
	return read, nil
}

// leases lists the live rooms that have an update which matches.
func (n *node) leases(matches func(roomlog.Update) bool) (leases []roomlog.Lease) {
	n.mu.Lock()
	defer n.mu.Unlock()
	for id, updates := range n.data.live {
		lease := roomlog.Lease{RoomID: id, Mine: n == n.owner, Sequence: updates[len(updates)-1].To}
		for _, update := range updates {
			if update.Players != nil {
				lease.Listed = update.To
			}
		}
		if slices.ContainsFunc(updates, matches) {
			leases = append(leases, lease)
		}
	}
	return leases
}

func (n *node) Find(_ context.Context, roomIDs, playerIDs []string) ([]roomlog.Lease, error) {
	isWanted := func(playerID string) bool { return slices.Contains(playerIDs, playerID) }
	return n.leases(func(update roomlog.Update) bool {
		return slices.Contains(roomIDs, update.RoomID) || slices.ContainsFunc(update.Players, isWanted)
	}), nil
}

func (n *node) LeasesOf(ctx context.Context, playerID string) ([]roomlog.Lease, error) {
	return n.Find(ctx, nil, []string{playerID})
}

// List and Count ignore the filter.
func (n *node) List(context.Context, roomlog.Filter) ([]roomlog.Lease, error) {
	return n.leases(func(roomlog.Update) bool { return true }), nil
}

func (n *node) Count(ctx context.Context, filter roomlog.Filter) (int, error) {
	leases, err := n.List(ctx, filter)
	return len(leases), err
}

func (n *node) CountedRooms(_ context.Context, playerIDs []string) (map[string][]string, error) {
	rooms := make(map[string][]string)
	for _, id := range playerIDs {
		counts := func(update roomlog.Update) bool {
			return update.Listing != nil && slices.Contains(update.Listing.Counted, id)
		}
		for _, lease := range n.leases(counts) {
			rooms[id] = append(rooms[id], lease.RoomID)
		}
	}
	return rooms, nil
}

func (n *node) Forward(_ context.Context, command roomlog.Command) (roomlog.Answer, error) {
	if n.cut.Load() {
		return roomlog.Answer{}, roomlog.ErrNotOwner
	}
	<-time.After(n.hop)
	answered := make(chan roomlog.Answer, 1)
	n.owner.host.Serve(command, func(answer roomlog.Answer) { answered <- answer })
	answer := <-answered
	switch {
	case n.lostAnswers.Load() > 0:
		n.lostAnswers.Add(-1)
		return roomlog.Answer{}, roomlog.ErrNoAnswer
	case answer.NotOwner:
		return answer, roomlog.ErrNotOwner
	}
	return answer, nil
}

func (n *node) Attach(host roomlog.Host)                      { n.host = host }
func (*node) Live(context.Context) (map[string][]byte, error) { return nil, nil }
func (*node) Alone() bool                                     { return false }
func (*node) HoldsLeases() bool                               { return true }
func (*node) Publish(roomlog.Update)                          {}
func (*node) Follow(string) func()                            { return func() {} }
func (*node) FollowPlayer(string) func()                      { return func() {} }
