// Package store keeps everything in one SQLite file, or in PostgreSQL. Each write
// is durable when it returns, and writes that wait together share one commit.
//
// Both databases run the same queries. On a single server all writes are serialised. In a
// cluster, locks.go says which are.
//
// A method wraps its error with what it was doing, so compare errors with [errors.Is].
//
// When the database cannot be used, methods fail with STORAGE_UNAVAILABLE. Every wait
// for PostgreSQL has a time limit.
package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"log/slog"
	"time"

	"github.com/klauspost/compress/zstd"

	"github.com/parlor/parlor/internal/lib/outage"
	"github.com/parlor/parlor/internal/roomlog"
)

// Config holds a store's settings. The zero value is valid.
type Config struct {
	// Logger defaults to [slog.Default].
	Logger *slog.Logger
	// Outages is told whenever the database fails a read or a write.
	Outages *outage.Tracker
	// Clustered lets other nodes use the same PostgreSQL database.
	Clustered bool
}

func (c Config) withDefaults() Config {
	c.Logger = cmp.Or(c.Logger, slog.Default())
	c.Outages = cmp.Or(c.Outages, new(outage.Tracker))
	return c
}

// Store is an open database. It is safe for concurrent use.
type Store struct {
	backend backend
	writer  *writer
	// readers is for any query. lookups is for finding rows by key on the way to a move,
	// and has connections of its own, so that slow lists cannot hold a move up.
	readers, lookups readers

	compressor   *zstd.Encoder
	decompressor *zstd.Decoder
	// plain and packed are the writer's buffers for an archive.
	plain, packed []byte

	followers followers
}

// backend is what differs between the databases: how the writer's transactions
// work, and how live rooms are kept.
type backend interface {
	// remote reports that the database is reached over a connection, which can be lost
	// while it is idle, and can be asked afterwards what became of a commit.
	remote() bool
	// connect returns a new connection for the writer.
	connect(ctx context.Context) (*tx, error)
	// divide picks the jobs for the next transaction, among which is the first.
	divide(jobs []job) (now, later []job)
	// begin starts a transaction, and waits for the locks that its jobs need.
	begin(tx *tx, batch []job) error
	// commit ends the transaction. With an error, inDoubt reports that it may have taken
	// effect all the same.
	commit(tx *tx) (inDoubt bool, err error)
	// lastCommit says, after connect, what became of the previous connection's last commit.
	lastCommit() verdict
	// probe makes a write that changes nothing.
	probe(tx *tx) error
	// committedThrough returns the number up to which no match can still appear. A query
	// that begins afterwards sees them all.
	committedThrough(ctx context.Context, r readers) (int64, error)

	// appendJob returns the job that adds an update to its room, still without its done.
	appendJob(update roomlog.Update) job
	// finishRoom deletes a live room and calls archive, unless this node may not write the room.
	finishRoom(tx *tx, ending roomlog.Ending, archive func() error) error
	// holdWaitingRoom reports whether a room that had not started at that sequence is live
	// and has no later event. If so, no later event commits before this transaction does.
	holdWaitingRoom(tx *tx, roomID string, sequence int) (unchanged bool, err error)
	liveRooms(ctx context.Context, r readers, w *writer) (map[string][]byte, error)

	close() error
}

// verdict is what became of a commit that was in doubt.
type verdict int

const (
	unknown verdict = iota
	committed
	rolledBack
)

func newStore(ctx context.Context, b backend, db *sql.DB, config Config, limits readLimits) (*Store, error) {
	pool := &pool{DB: db}
	pool.SetMaxOpenConns(poolSize)
	pool.SetMaxIdleConns(poolSize)
	s := &Store{
		backend: b,
		readers: newReaders(pool, readerSlots, limits.query, config.Outages),
		lookups: newReaders(pool, lookupSlots, limits.lookup, config.Outages).timed(),
	}
	// Their options are constant and valid, and they need no closing when used on whole buffers.
	s.compressor, _ = zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithWindowSize(1<<18), zstd.WithEncoderConcurrency(2))
	s.decompressor, _ = zstd.NewReader(nil)
	var err error
	s.writer, err = newWriter(ctx, b, config)
	if err != nil {
		return nil, errors.Join(err, pool.Close(), b.close())
	}
	return s, nil
}

// Close finishes the writes that are waiting and frees the database.
func (s *Store) Close() error {
	s.writer.close()
	return annotate("closing the database", errors.Join(s.readers.pool.Close(), s.backend.close()))
}

// checkLimit is how long a commit may take before [Store.Check] fails.
const checkLimit = 2 * time.Second

// Check fails unless the store can be read and written. After a failed commit it tries
// a write of its own, so that even a server with nothing to write finds that it has
// recovered.
func (s *Store) Check(ctx context.Context) error {
	ctx, cancel := context.WithTimeoutCause(ctx, checkLimit, errUnreachable)
	defer cancel()
	switch {
	case s.writer.failing.Load():
		return s.writer.probe(ctx)
	case s.writer.stuckFor() > checkLimit:
		return errUnreachable
	}
	// It is a lookup, so that clients' heavy queries cannot take a server out of its balancer.
	if err := s.lookups.QueryRowContext(ctx, `SELECT 1`).Scan(new(int)); err != nil {
		return errUnreachable
	}
	return nil
}
