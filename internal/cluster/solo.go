package cluster

import (
	"context"
	"log/slog"
	"slices"
	"time"

	"github.com/parlor/parlor/internal/roomlog"
)

// Solo is the [roomlog.Peers] of a single server on PostgreSQL. It has no other nodes,
// but its database can still differ from its memory: a commit whose answer was lost may
// have landed, and a promoted standby may lack commits. So it syncs the hub with the
// leases just as a cluster's node does.
type Solo struct {
	Leases
	logger   *slog.Logger
	host     roomlog.Host
	syncedAt atomicTime
}

var _ roomlog.Peers = (*Solo)(nil)

// NewSolo returns peers that do nothing until [Solo.Run].
func NewSolo(leases Leases, logger *slog.Logger) *Solo {
	s := &Solo{Leases: leases, logger: logger}
	s.syncedAt.set(time.Now())
	return s
}

// Run keeps the hub in line with the database until ctx ends. The hub must have recovered.
func (s *Solo) Run(ctx context.Context) {
	s.syncedAt.set(time.Now())
	keepSyncing(ctx, s.sync, nil, s.logger)
}

func (s *Solo) sync(ctx context.Context) error {
	began := time.Now()
	leases, err := s.All(ctx)
	if err != nil {
		return err
	}
	// The list has every lease, so it shows any room that a restart has brought back to life.
	if err := s.host.Sync(ctx, leases, false); err != nil {
		return err
	}
	// Another server has used the database while this one was paused or cut off, or the
	// database has gone back to before this one started.
	if slices.ContainsFunc(leases, func(lease roomlog.Lease) bool { return !lease.Mine }) {
		if err := s.ClaimAll(); err != nil {
			return err
		}
	}
	s.syncedAt.set(began)
	return nil
}

// Ready fails while syncs make no progress.
func (s *Solo) Ready() error { return checkSyncedAt(s.syncedAt.get()) }

// Attach implements [roomlog.Peers].
func (s *Solo) Attach(host roomlog.Host) { s.host = host }

// Alone implements [roomlog.Peers].
func (*Solo) Alone() bool { return true }

// HoldsLeases implements [roomlog.Peers]. A single server does not renew them, so they do not expire.
func (*Solo) HoldsLeases() bool { return true }

// Forward implements [roomlog.Peers]. A room that is not running is about to be resumed
// from the log, and the hub tries the command again until it is.
func (*Solo) Forward(context.Context, roomlog.Command) (roomlog.Answer, error) {
	return roomlog.Answer{}, roomlog.ErrNotOwner
}

// Publish implements [roomlog.Peers].
func (*Solo) Publish(roomlog.Update) {}

// Follow implements [roomlog.Peers].
func (*Solo) Follow(string) (stop func()) { return func() {} }

// FollowPlayer implements [roomlog.Peers].
func (*Solo) FollowPlayer(string) (stop func()) { return func() {} }
