// Package store keeps everything in one SQLite file, or in PostgreSQL. Each write
// is durable when it returns, and writes that wait together share one commit.
//
// Both databases run the same queries. Writes to tables take turns on either, so
// a job may read and then write without locks of its own.
package store

import (
	"context"
	"database/sql"
	"errors"
	"log/slog"
	"time"

	"github.com/klauspost/compress/zstd"

	"github.com/parlor/parlor/room"
)

const maxReaders = 8

// Store is an open database. It is safe for concurrent use.
type Store struct {
	backend backend
	readers readers
	writer  *writer

	compressor   *zstd.Encoder
	decompressor *zstd.Decoder
	// plain and packed are the writer's buffers for an archive.
	plain, packed []byte
}

// backend is what differs between the databases: how the writer's transactions
// work, and how live rooms are kept.
type backend interface {
	// connect returns a connection for the writer.
	connect(ctx context.Context) (*sql.Conn, error)
	// begin starts a transaction, which waits its turn if it is to write to tables.
	begin(tx *tx, tables bool) error
	// commit ends the transaction. If it fails but may have taken effect all the
	// same, it also returns a function that waits to find out.
	commit(tx *tx) (committed func(context.Context) bool, err error)
	// probe makes a write that changes nothing.
	probe(tx *tx) error

	// appendTakesTurns reports whether appendRoom writes to tables for this update.
	appendTakesTurns(update room.Update) bool
	appendRoom(tx *tx, update room.Update) error
	// finishRoom deletes a live room, and calls archive unless it is another node's.
	finishRoom(tx *tx, ending room.Ending, archive func() error) error
	liveRooms(ctx context.Context, r readers, w *writer) (map[string][]byte, error)

	close() error
}

func newStore(ctx context.Context, b backend, pool *sql.DB, logger *slog.Logger) (*Store, error) {
	pool.SetMaxOpenConns(maxReaders)
	pool.SetMaxIdleConns(maxReaders)
	s := &Store{backend: b, readers: readers{pool}}
	// Their options are constant and valid, and used on whole buffers they need no closing.
	s.compressor, _ = zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithWindowSize(1<<18), zstd.WithEncoderConcurrency(2))
	s.decompressor, _ = zstd.NewReader(nil)
	var err error
	if s.writer, err = newWriter(ctx, b, logger); err != nil {
		return nil, errors.Join(err, pool.Close(), b.close())
	}
	return s, nil
}

// Close finishes the writes that are waiting and frees the database.
func (s *Store) Close() error {
	return errors.Join(s.writer.close(), s.readers.pool.Close(), s.backend.close())
}

// Check reports whether the store can be used. After a failed commit it tries a
// write of its own, so that it recovers even on a server with nothing to do.
func (s *Store) Check() error {
	if s.writer.failing.Load() {
		return s.writer.do(s.backend.probe)
	}
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	if s.readers.QueryRowContext(ctx, `SELECT 1`).Scan(new(int)) != nil {
		return errUnreachable
	}
	return nil
}

// LastOutage is when a commit last failed, or long ago.
func (s *Store) LastOutage() time.Time { return time.UnixMilli(s.writer.failedAt.Load()) }
