package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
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
	// pin is a connection that stays open. If the last one closed, the next would rebuild
	// the WAL's index from the file, and could bring back a commit that had failed and
	// that its rooms have since forgotten.
	pin *sql.Conn
	log sqliteLog
}

// Open opens the database in an existing folder, creating or migrating it as
// needed. It refuses a folder that another process has open.
func Open(ctx context.Context, dir string, config Config) (*Store, error) {
	config = config.withDefaults()
	lock, err := lockFolder(dir)
	if err != nil {
		return nil, err
	}
	b := &sqliteBackend{lock: lock, log: sqliteLog{slack: logSlack}}
	pool, err := b.open(ctx, filepath.Join(dir, FileName), config.Logger)
	if err != nil {
		return nil, errors.Join(fmt.Errorf("opening %s: %w", FileName, err), b.close())
	}
	return newStore(ctx, b, pool, config, readLimits{})
}

// CheckIdle refuses a folder that another process has open. Unlike [Open] it migrates nothing.
func CheckIdle(dir string) error {
	lock, err := lockFolder(dir)
	if err != nil {
		return err
	}
	return annotate("unlocking the folder", lock.Unlock())
}

func lockFolder(dir string) (*flock.Flock, error) {
	lock := flock.New(filepath.Join(dir, "parlor.lock"))
	locked, err := lock.TryLock()
	if err != nil {
		return nil, fmt.Errorf("locking the folder: %w", err)
	}
	if !locked {
		return nil, errors.New("another parlor process is using it")
	}
	return lock, nil
}

// writerPragmas set up the connection that writes.
var writerPragmas = []string{
	"journal_mode(WAL)",
	"synchronous(FULL)",
	// On macOS a plain fsync leaves the data in the drive's cache, where a power cut
	// loses it. Other systems ignore this setting.
	"fullfsync(true)",
	// Savepoints would otherwise spill to a temporary file.
	"temp_store(MEMORY)",
	// The default cache of 2 MB holds fewer pages than a busy second touches.
	"cache_size(-8192)",
	// A checkpoint runs inside a commit, and every room waits for its three fsyncs. At
	// the default of 1,000 pages, that delays over one move in 100 on a slow disk.
	"wal_autocheckpoint(4000)",
}

// open returns the pool for readers.
func (b *sqliteBackend) open(ctx context.Context, path string, logger *slog.Logger) (*sql.DB, error) {
	// SQLite gives its other files the mode of this one.
	file, err := os.OpenFile(path, os.O_CREATE|os.O_RDWR, 0o600)
	if err != nil {
		return nil, err
	}
	_ = file.Close()
	b.db, err = openSQLite(path, writerPragmas...)
	if err != nil {
		return nil, err
	}
	if err := migrateSQLite(ctx, b.db, logger); err != nil {
		return nil, err
	}
	b.pin, err = b.db.Conn(ctx)
	if err != nil {
		return nil, err
	}
	// A connection joins the WAL's index when it first reads.
	if err := b.pin.QueryRowContext(ctx, `SELECT count(*) FROM sqlite_schema`).Scan(new(int)); err != nil {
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

func (b *sqliteBackend) connect(ctx context.Context) (*tx, error) {
	conn, err := b.db.Conn(ctx)
	if err != nil {
		return nil, err
	}
	return newTx(conn, 0), nil
}

func (b *sqliteBackend) divide(jobs []job) (now, later []job) { return jobs, nil }

func (b *sqliteBackend) committedThrough(ctx context.Context, r readers) (int64, error) {
	return readHighestMatch(ctx, r)
}

func (b *sqliteBackend) begin(tx *tx, _ []job) error {
	b.log.begin()
	_, err := tx.exec(`BEGIN IMMEDIATE`)
	return err
}

func (b *sqliteBackend) commit(tx *tx) (inDoubt bool, err error) {
	if err := b.log.write(tx); err != nil {
		return false, err
	}
	if _, err := tx.exec(`COMMIT`); err != nil {
		// A commit that ran out of space never wrote its last frame. After an I/O error,
		// such as a failed fsync, all of it may be in the WAL for the next start to find.
		return primaryCode(err) == sqlite3.SQLITE_IOERR, err
	}
	b.log.committed()
	return false, nil
}

// lastCommit cannot tell: that depends on whether the process lives to overwrite it.
func (b *sqliteBackend) lastCommit() verdict { return unknown }

func (b *sqliteBackend) remote() bool { return false }

func (b *sqliteBackend) probe(tx *tx) error {
	_, err := tx.exec(`INSERT INTO log (id, data) VALUES (0, '')`)
	if err == nil {
		_, err = tx.exec(`DELETE FROM log WHERE id = 0`)
	}
	return err
}

func (b *sqliteBackend) close() (err error) {
	if b.pin != nil {
		err = b.pin.Close()
		b.pin = nil
	}
	if b.db != nil {
		err = errors.Join(err, b.db.Close())
	}
	return errors.Join(err, b.lock.Unlock())
}

// isDiskFault tells a full or failing disk from a fault in one job.
func isDiskFault(err error) bool {
	code := primaryCode(err)
	return code == sqlite3.SQLITE_FULL || code == sqlite3.SQLITE_IOERR || code == sqlite3.SQLITE_CANTOPEN
}

// primaryCode returns the result code of an SQLite error without its extension, or 0.
func primaryCode(err error) int {
	if fault, ok := errors.AsType[*sqlite.Error](err); ok {
		return fault.Code() & 0xff
	}
	return 0
}
