package store

import (
	"context"
	"database/sql"
	"errors"
	"log/slog"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/gofrs/flock"
	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

// FileName is the database's name within the data folder.
const FileName = "parlor.db"

// sqliteBackend is a data folder that this process has to itself.
type sqliteBackend struct {
	lock *flock.Flock
	db   *sql.DB
	log  sqliteLog
}

// Open opens the database in an existing folder, creating or migrating it as
// needed. It refuses a folder that another process has open.
func Open(ctx context.Context, dir string, logger *slog.Logger) (*Store, error) {
	b := &sqliteBackend{lock: flock.New(filepath.Join(dir, "parlor.lock")), log: sqliteLog{slack: logSlack}}
	if locked, err := b.lock.TryLock(); err != nil {
		return nil, err
	} else if !locked {
		return nil, errors.New("another parlor process is using it")
	}
	pool, err := b.open(ctx, filepath.Join(dir, FileName))
	if err != nil {
		return nil, errors.Join(err, b.close())
	}
	return newStore(ctx, b, pool, logger)
}

// open returns the pool for readers.
func (b *sqliteBackend) open(ctx context.Context, path string) (*sql.DB, error) {
	// SQLite gives its other files the mode of this one.
	file, err := os.OpenFile(path, os.O_CREATE|os.O_RDWR, 0o600)
	if err != nil {
		return nil, err
	}
	_ = file.Close()
	// Savepoints would otherwise spill to a temporary file, and the cache of 2 MB is less than a busy second's pages.
	if b.db, err = openSQLite(path, "journal_mode(WAL)", "synchronous(FULL)", "temp_store(MEMORY)", "cache_size(-8192)"); err != nil {
		return nil, err
	}
	if err := migrateSQLite(ctx, b.db); err != nil {
		return nil, err
	}
	return openSQLite(path, "query_only(true)")
}

func openSQLite(path string, pragmas ...string) (*sql.DB, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	query := url.Values{"_pragma": append([]string{"busy_timeout(2500)"}, pragmas...)}
	// As a URL, so that a path may hold "?" or "#", or begin with a drive letter.
	dsn := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"), RawQuery: query.Encode()}
	return sql.Open("sqlite", dsn.String())
}

func (b *sqliteBackend) connect(ctx context.Context) (*sql.Conn, error) { return b.db.Conn(ctx) }

func (b *sqliteBackend) begin(tx *tx, _ bool) error {
	b.log.begin()
	_, err := tx.exec(`BEGIN IMMEDIATE`)
	return err
}

func (b *sqliteBackend) commit(tx *tx) (func(context.Context) bool, error) {
	err := b.log.write(tx)
	if err == nil {
		_, err = tx.exec(`COMMIT`)
	}
	if err == nil {
		b.log.committed()
	}
	return nil, err
}

func (b *sqliteBackend) probe(tx *tx) error {
	_, err := tx.exec(`INSERT INTO log (id, data) VALUES (0, '')`)
	if err == nil {
		_, err = tx.exec(`DELETE FROM log WHERE id = 0`)
	}
	return err
}

func (b *sqliteBackend) close() (err error) {
	if b.db != nil {
		err = b.db.Close()
	}
	return errors.Join(err, b.lock.Unlock())
}

// isDiskFault tells a full or failing disk from a fault in one job.
func isDiskFault(err error) bool {
	fault, ok := errors.AsType[*sqlite.Error](err)
	if !ok {
		return false
	}
	primary := fault.Code() & 0xff
	return primary == sqlite3.SQLITE_FULL || primary == sqlite3.SQLITE_IOERR || primary == sqlite3.SQLITE_CANTOPEN
}
