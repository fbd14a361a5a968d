package store

import (
	"context"
	"crypto/rand"
	"database/sql"
	"database/sql/driver"
	"errors"
	"io"
	"log/slog"
	"net"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/stdlib"
)

// Advisory locks, which are per database.
const (
	// presenceLock is held alone by a single server, and shared by a cluster's nodes.
	presenceLock = 0x7061726c_0001
	// tablesLock makes writes to tables take turns, as they do in SQLite.
	tablesLock = 0x7061726c_0002
)

const (
	connectTimeout = 3 * time.Second
	// stallTimeout ends the transaction of a node that stands still, whose locks
	// would otherwise stop the others.
	stallTimeout = "3s"
	doubtRetry   = 200 * time.Millisecond
)

// postgresBackend is one node's use of a database.
type postgresBackend struct {
	db        *sql.DB
	node      string
	clustered bool

	// writerID names the writer's connection, and commits counts its transactions.
	writerID string
	commits  int64
}

// OpenPostgres opens a database, creating or migrating its tables as needed. A
// store that is not clustered refuses to share it.
func OpenPostgres(ctx context.Context, url string, clustered bool, logger *slog.Logger) (*Store, error) {
	config, err := pgx.ParseConfig(strings.TrimSpace(url))
	if err != nil {
		// Its text can quote the password.
		return nil, errors.New("the URL must be like postgres://user:password@host:5432/database")
	}
	b := &postgresBackend{node: strings.ToLower(rand.Text()), clustered: clustered}
	if config.ConnectTimeout == 0 {
		config.ConnectTimeout = connectTimeout
	}
	config.RuntimeParams["application_name"] = "parlor " + b.node
	config.RuntimeParams["idle_in_transaction_session_timeout"] = stallTimeout
	b.db = stdlib.OpenDB(*config)
	if err := migratePostgres(ctx, b.db); err != nil {
		return nil, errors.Join(err, b.close())
	}
	return newStore(ctx, b, stdlib.OpenDB(*config), logger)
}

func (b *postgresBackend) connect(ctx context.Context) (*sql.Conn, error) {
	conn, err := b.db.Conn(ctx)
	if err != nil {
		return nil, err
	}
	b.writerID, b.commits = rand.Text(), 0
	var admitted bool
	err = conn.QueryRowContext(ctx, `
		SELECT CASE WHEN $1 THEN pg_try_advisory_lock_shared($2) ELSE pg_try_advisory_lock($2) END`,
		b.clustered, presenceLock).Scan(&admitted)
	if err == nil && !admitted {
		err = errors.New("another parlor process is using it; to share a database, give every node --nats")
	}
	if err == nil {
		// With it off, a commit returns before it is on disk. Stricter settings stay.
		_, err = conn.ExecContext(ctx, `SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'`)
	}
	if err == nil {
		_, err = conn.ExecContext(ctx, `INSERT INTO writers (id, node, commits) VALUES ($1, $2, 0)`, b.writerID, b.node)
	}
	if err != nil {
		(&tx{conn: conn}).close()
		return nil, err
	}
	return conn, nil
}

func (b *postgresBackend) begin(tx *tx, tables bool) error {
	if _, err := tx.exec(`BEGIN ISOLATION LEVEL READ COMMITTED`); err != nil {
		return err
	}
	b.commits++
	counted, err := tx.exec(`UPDATE writers SET commits = $1 WHERE id = $2`, b.commits, b.writerID)
	if err == nil && counted == 0 {
		err = errors.New("this node was taken for dead")
	}
	if err == nil && tables {
		_, err = tx.exec(`SELECT pg_advisory_xact_lock($1)`, tablesLock)
	}
	return err
}

func (b *postgresBackend) commit(tx *tx) (func(context.Context) bool, error) {
	if _, err := tx.exec(`COMMIT`); err != nil {
		return b.resolver(b.writerID, b.commits), err
	}
	return nil, nil
}

// resolver returns a function that finds out whether a connection made that many commits.
func (b *postgresBackend) resolver(writerID string, wanted int64) func(context.Context) bool {
	return func(ctx context.Context) bool {
		for {
			// The lock waits for the transaction, if the server is still in it.
			var commits int64
			err := b.db.QueryRowContext(ctx, `SELECT commits FROM writers WHERE id = $1 FOR UPDATE`, writerID).Scan(&commits)
			if err == nil || errors.Is(err, sql.ErrNoRows) {
				return commits == wanted
			}
			select {
			case <-time.After(doubtRetry):
			case <-ctx.Done():
				return false
			}
		}
	}
}

func (b *postgresBackend) probe(*tx) error { return nil } // begin has written

func (b *postgresBackend) close() error { return b.db.Close() }

// isConnectionFault reports whether PostgreSQL is down, unreachable or out of room.
func isConnectionFault(err error) bool {
	if err == nil || errors.Is(err, context.Canceled) {
		return false
	}
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		class := refusal.Code[:2]
		return class == "08" || class == "53" || class == "57" || class == "58" || refusal.Severity == "FATAL"
	}
	_, network := errors.AsType[net.Error](err)
	_, connecting := errors.AsType[*pgconn.ConnectError](err)
	return network || connecting || errors.Is(err, driver.ErrBadConn) || errors.Is(err, io.ErrUnexpectedEOF) || pgconn.SafeToRetry(err)
}

// Secret returns the value that all users of a PostgreSQL database have under a
// name. The first to ask provides it. With SQLite that is always the caller.
func (s *Store) Secret(name, offered string) (value string, err error) {
	if _, ok := s.backend.(*postgresBackend); !ok {
		return offered, nil
	}
	err = s.writer.do(func(tx *tx) error {
		return tx.queryRow(`
			INSERT INTO secrets (name, value) VALUES ($1, $2)
			ON CONFLICT (name) DO UPDATE SET value = secrets.value RETURNING value`, name, offered).Scan(&value)
	})
	return value, err
}
