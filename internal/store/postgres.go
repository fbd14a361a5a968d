package store

import (
	"context"
	"crypto/rand"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/stdlib"
)

// The time limits on PostgreSQL.
const (
	connectLimit = 3 * time.Second
	// idleTransactionLimit has PostgreSQL end the transaction of a node that is paused or
	// cut off, whose locks would otherwise stop the other nodes.
	idleTransactionLimit = 3 * time.Second
	// writeLimit bounds each statement of the writer. It outlasts the wait for a lock of
	// such a node.
	writeLimit = idleTransactionLimit + time.Second
	// idleWriterLimit has PostgreSQL end the writing session of a process that has
	// vanished, and so free its lock. A living writer is never idle for that long.
	idleWriterLimit = 5 * keepAliveInterval
	// vanishedWriterPatience is how long a process that starts waits for that to happen.
	vanishedWriterPatience = idleWriterLimit + time.Second

	lookupLimit = 2 * time.Second
	// PostgreSQL itself ends a query at queryTimeout, and says so. That comes before
	// queryLimit, so silence until then shows a broken link rather than a heavy query.
	queryTimeout = 5 * time.Second
	queryLimit   = queryTimeout + time.Second

	// maintenanceLimit bounds work whose size grows with the database: migrating it, and
	// reading all live rooms at the start.
	maintenanceLimit = 10 * time.Minute
)

// postgresBackend is one node's use of a database.
type postgresBackend struct {
	// db gives the writer its connection. It has no statement_timeout, so the long queries
	// of maintenance, such as reading every live room, use it too.
	db          *sql.DB
	maintenance readers
	logger      *slog.Logger
	// node names this process, and is new at every start.
	node      string
	clustered bool

	session writerSession
	// verdict is about the last commit of the session before this one.
	verdict verdict
}

// OpenPostgres opens a database, creating or migrating its tables as needed. A
// store that is not clustered refuses to share it, and none shares it with another release.
func OpenPostgres(ctx context.Context, url string, config Config) (*Store, error) {
	config = config.withDefaults()
	connection, err := parseURL(url)
	if err != nil {
		return nil, err
	}
	b := &postgresBackend{node: strings.ToLower(rand.Text()), clustered: config.Clustered, logger: config.Logger}
	connection.RuntimeParams["application_name"] = "parlor " + b.node
	connection.RuntimeParams["parlor.schema"] = fmt.Sprint(SchemaVersion())
	connection.RuntimeParams["idle_in_transaction_session_timeout"] = milliseconds(idleTransactionLimit)
	b.db = stdlib.OpenDB(*connection)
	// When the writer connects again it needs a new connection, not an idle one that may be dead too.
	b.db.SetMaxIdleConns(0)
	b.maintenance = newReaders(&pool{DB: b.db}, 1, maintenanceLimit, config.Outages)
	if err := b.prepare(ctx); err != nil {
		return nil, errors.Join(err, b.close())
	}

	reading := connection.Copy()
	reading.RuntimeParams["statement_timeout"] = milliseconds(queryTimeout)
	return newStore(ctx, b, stdlib.OpenDB(*reading), config, readLimits{query: queryLimit, lookup: lookupLimit})
}

func parseURL(url string) (*pgx.ConnConfig, error) {
	connection, err := pgx.ParseConfig(strings.TrimSpace(url))
	if err != nil {
		// The error is left out, because its text can quote the password.
		return nil, errors.New("the URL must be like postgres://user:password@host:5432/database")
	}
	if connection.ConnectTimeout == 0 {
		connection.ConnectTimeout = connectLimit
	}
	if connection.ValidateConnect == nil {
		// A standby that has not been promoted may lag. Reading from it would look as if
		// the database had lost events, and matches would be aborted for nothing.
		connection.ValidateConnect = pgconn.ValidateConnectTargetSessionAttrsReadWrite
	}
	return connection, nil
}

func milliseconds(d time.Duration) string { return fmt.Sprint(d.Milliseconds()) }

func (b *postgresBackend) prepare(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, maintenanceLimit)
	defer cancel()
	if err := migratePostgres(ctx, b.db, b.logger); err != nil {
		return err
	}
	// An ordinary user sees that there are standbys, but sync_state only as NULL.
	var asynchronous bool
	err := b.db.QueryRowContext(ctx, `
		SELECT EXISTS (
			SELECT FROM pg_stat_replication WHERE sync_state IN ('async', 'potential')
			OR current_setting('synchronous_standby_names') = '' OR current_setting('synchronous_commit') = 'local')`).Scan(&asynchronous)
	if err != nil {
		return fmt.Errorf("looking for standbys: %w", err)
	}
	if asynchronous {
		b.logger.Warn("the database has an asynchronous standby; if that is promoted, the last moves can be lost and their matches aborted")
	}
	return nil
}

func (b *postgresBackend) remote() bool { return true }

func (b *postgresBackend) close() error { return b.db.Close() }

// isConnectionFault reports whether PostgreSQL is down, silent, unreachable or out of room.
func isConnectionFault(err error) bool {
	if err == nil || errors.Is(err, context.Canceled) {
		return false
	}
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		// The classes are connection exception, insufficient resources, operator intervention and system error.
		class := refusal.Code[:2]
		return class == "08" || class == "53" || class == "57" || class == "58" || refusal.Severity == "FATAL"
	}
	_, network := errors.AsType[net.Error](err)
	_, connecting := errors.AsType[*pgconn.ConnectError](err)
	broken := errors.Is(err, driver.ErrBadConn) || errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF)
	return network || connecting || broken || errors.Is(err, errSilent) || pgconn.SafeToRetry(err)
}

func isStatementTimeout(err error) bool {
	const queryCanceled = "57014"
	refusal, ok := errors.AsType[*pgconn.PgError](err)
	return ok && refusal.Code == queryCanceled
}

// Secret returns the value that all users of a PostgreSQL database have under a
// name. The first to ask provides it. With SQLite that is always the caller.
func (s *Store) Secret(name, offered string) (value string, err error) {
	if !s.backend.remote() {
		return offered, nil
	}
	err = s.writer.do(func(tx *tx) error {
		return tx.queryRow(`
			INSERT INTO secrets (name, value) VALUES ($1, $2)
			ON CONFLICT (name) DO UPDATE SET value = secrets.value RETURNING value`, name, offered).Scan(&value)
	})
	if err != nil {
		return "", annotate("sharing "+name, err)
	}
	return value, nil
}
