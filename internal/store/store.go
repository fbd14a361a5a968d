// Package store keeps everything in one SQLite file. Each write is durable when
// it returns, and writes that wait together share one fsync.
package store

import (
	"context"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/gofrs/flock"
	"github.com/klauspost/compress/zstd"
	"github.com/pressly/goose/v3"
	_ "modernc.org/sqlite" // the driver
)

// FileName is the database's name within the data folder.
const FileName = "parlor.db"

const maxReaders = 8

//go:embed migrations/*.sql
var migrations embed.FS

// Store is an open data folder. It is safe for concurrent use.
type Store struct {
	lock    *flock.Flock
	readers *sql.DB
	writer  *writer
	log     logIndex

	compressor   *zstd.Encoder
	decompressor *zstd.Decoder
}

// Open opens the database in an existing folder, creating or migrating it as
// needed. It refuses a folder that another process has open.
func Open(ctx context.Context, dir string, logger *slog.Logger) (_ *Store, err error) {
	s := &Store{lock: flock.New(filepath.Join(dir, "parlor.lock"))}
	if locked, err := s.lock.TryLock(); err != nil {
		return nil, err
	} else if !locked {
		return nil, errors.New("another parlor process is using it")
	}
	defer func() {
		if err != nil {
			_ = s.Close()
		}
	}()

	// Their options are constant and valid, and used on whole buffers they need no closing.
	s.compressor, _ = zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithWindowSize(1<<18), zstd.WithEncoderConcurrency(2))
	s.decompressor, _ = zstd.NewReader(nil)

	path, err := filepath.Abs(filepath.Join(dir, FileName))
	if err != nil {
		return nil, err
	}
	// SQLite gives its other files the mode of this one.
	file, err := os.OpenFile(path, os.O_CREATE|os.O_RDWR, 0o600)
	if err != nil {
		return nil, err
	}
	_ = file.Close()

	db, err := openSQLite(path, "journal_mode(WAL)", "synchronous(FULL)")
	if err != nil {
		return nil, err
	}
	if err = migrate(ctx, db); err == nil {
		s.writer, err = newWriter(ctx, db, logger)
	}
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	if s.readers, err = openSQLite(path, "query_only(true)"); err != nil {
		return nil, err
	}
	s.readers.SetMaxOpenConns(maxReaders)
	s.readers.SetMaxIdleConns(maxReaders)
	return s, nil
}

func openSQLite(path string, pragmas ...string) (*sql.DB, error) {
	query := url.Values{"_pragma": append([]string{"busy_timeout(5000)"}, pragmas...)}
	// As a URL, so that a path may hold "?" or "#", or begin with a drive letter.
	dsn := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"), RawQuery: query.Encode()}
	return sql.Open("sqlite", dsn.String())
}

func migrate(ctx context.Context, db *sql.DB) error {
	files, err := fs.Sub(migrations, "migrations")
	if err != nil {
		return err
	}
	provider, err := goose.NewProvider(goose.DialectSQLite3, db, files, goose.WithDisableGlobalRegistry(true))
	if err != nil {
		return err
	}
	current, known, err := provider.GetVersions(ctx)
	if err != nil {
		return err
	}
	if current > known {
		return fmt.Errorf("its database is at version %d, and this parlor knows only up to %d: upgrade parlor", current, known)
	}
	_, err = provider.Up(ctx)
	return err
}

// Close finishes the writes that are waiting and frees the folder.
func (s *Store) Close() error {
	var errs []error
	if s.readers != nil {
		errs = append(errs, s.readers.Close())
	}
	if s.writer != nil {
		errs = append(errs, s.writer.close())
	}
	return errors.Join(append(errs, s.lock.Unlock())...)
}

// Check reports whether the store can be written. After a failed commit it tries
// a write of its own, so that it recovers even on a server with nothing to do.
func (s *Store) Check() error {
	if !s.writer.failing.Load() {
		return nil
	}
	return s.writer.do(func(tx *tx) error {
		_, err := tx.exec(`INSERT INTO log (id, room_id, data) VALUES (0, '', '')`)
		if err == nil {
			_, err = tx.exec(`DELETE FROM log WHERE id = 0`)
		}
		return err
	})
}

// queryAll returns every row of a query.
func queryAll[T any](ctx context.Context, s *Store, scan func(*sql.Rows) (T, error), query string, args ...any) ([]T, error) {
	rows, err := s.readers.QueryContext(ctx, query, args...)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	items := []T{}
	for rows.Next() {
		item, err := scan(rows)
		if err != nil {
			return nil, err
		}
		items = append(items, item)
	}
	return items, rows.Err()
}
