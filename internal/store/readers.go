package store

import (
	"context"
	"database/sql"
	"errors"
	"strings"
	"sync/atomic"
	"time"
	"unicode/utf8"

	"github.com/parlor/parlor/internal/lib/outage"
	"github.com/parlor/parlor/internal/lib/safetext"
	"github.com/parlor/parlor/wsproto"
)

// The pool of reading connections is divided, so that one kind of query cannot take
// the connections of another.
const (
	readerSlots = 6
	lookupSlots = 4
	leaseSlots  = 2
	poolSize    = readerSlots + lookupSlots + leaseSlots
)

// slotPatience is how long a query waits for a free connection.
const slotPatience = 5 * time.Second

// outageCause is how the store's outages are labelled.
const outageCause = "database"

// readLimits are the times for which the database may be silent during a read. Zero
// means no limit, which suits a database inside this process.
type readLimits struct{ query, lookup time.Duration }

// pool is a pool of connections that knows whether it has been closed.
type pool struct {
	*sql.DB
	closed atomic.Bool
}

func (p *pool) Close() error {
	p.closed.Store(true)
	return p.DB.Close()
}

// readers runs queries beside the writer. They see only what is committed.
type readers struct {
	pool  *pool
	slots chan struct{}
	// silenceLimit bounds the wait for each row.
	silenceLimit time.Duration
	outages      *outage.Tracker
	// slowIsOutage is set if these queries are quick whatever a client asks for.
	slowIsOutage bool
}

func newReaders(pool *pool, slots int, silenceLimit time.Duration, outages *outage.Tracker) readers {
	return readers{pool: pool, slots: make(chan struct{}, slots), silenceLimit: silenceLimit, outages: outages}
}

// timed returns readers for which a slow first row counts as an outage.
func (r readers) timed() readers {
	r.slowIsOutage = true
	return r
}

// untimed undoes timed, for a statement whose size depends on clients.
func (r readers) untimed() readers {
	r.slowIsOutage = false
	return r
}

var (
	errUnreachable = wsproto.Errorf(wsproto.CodeStorageUnavailable, "the server cannot reach its database just now; try again")
	errBusy        = wsproto.Errorf(wsproto.CodeStorageUnavailable, "the server's database is too busy to answer; try again")
	errClosed      = wsproto.Errorf(wsproto.CodeRestarting, "the server is restarting; try again in a moment")
	errSilent      = errors.New("the database does not answer")
)

// each calls visit for every row of a query.
func (r readers) each(ctx context.Context, visit func(*sql.Rows) error, query string, args ...any) error {
	if err := r.takeSlot(ctx); err != nil {
		return err
	}
	defer func() { <-r.slots }()

	began := time.Now()
	err := r.scanRows(ctx, visit, query, storable(args))
	switch {
	case err == nil:
		return nil
	case ctx.Err() != nil:
		// A caller that gives up breaks the connection, which is no fault of the database.
		return context.Cause(ctx)
	case r.pool.closed.Load():
		// A stopping server closes its store while the last requests are still being served.
		return errClosed
	case isStatementTimeout(err):
		// The database is working. A client may have asked for too much, so this is no outage.
		return errBusy
	case isConnectionFault(err) || isDiskFault(err):
		r.outages.ReportSince(outageCause, began)
		r.dropIdleConnections()
		return errUnreachable
	}
	return err
}

// takeSlot waits for a share of the pool. Clients can make that wait long, so it is
// never reported as an outage.
func (r readers) takeSlot(ctx context.Context) error {
	select {
	case r.slots <- struct{}{}:
		return nil
	default:
	}
	select {
	case r.slots <- struct{}{}:
		return nil
	case <-time.After(slotPatience):
		return errBusy
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

func (r readers) scanRows(ctx context.Context, visit func(*sql.Rows) error, query string, args []any) error {
	silence := watchSilence(ctx, r.silenceLimit)
	defer silence.stop()
	rows, err := r.start(silence.ctx, query, args)
	if err != nil {
		return silence.explain(err)
	}
	defer rows.Close()
	for rows.Next() {
		if err := visit(rows); err != nil {
			return silence.explain(err)
		}
		silence.heard()
	}
	return silence.explain(rows.Err())
}

// start returns once the database has begun to answer.
func (r readers) start(ctx context.Context, query string, args []any) (*sql.Rows, error) {
	if r.slowIsOutage {
		call := r.outages.Begin(outageCause)
		defer call.End(false) // each reports a failure, since only it can tell whose fault that is
	}
	return r.pool.QueryContext(ctx, query, args...)
}

// dropIdleConnections is for when one connection has failed. The others probably have
// too, and finding that out one at a time could take the silence limit for each.
func (r readers) dropIdleConnections() {
	r.pool.SetMaxIdleConns(0)
	r.pool.SetMaxIdleConns(poolSize)
}

// row is the first row of a query, as [sql.Row] is.
type row interface{ Scan(into ...any) error }

// rowFunc is a row whose query runs when it is scanned.
type rowFunc func(into ...any) error

func (f rowFunc) Scan(into ...any) error { return f(into...) }

// QueryRowContext is like that of [sql.DB].
func (r readers) QueryRowContext(ctx context.Context, query string, args ...any) row {
	return rowFunc(func(into ...any) error {
		found := false
		err := r.each(ctx, func(rows *sql.Rows) error {
			if found {
				return nil
			}
			found = true
			return rows.Scan(into...)
		}, query, args...)
		if err == nil && !found {
			return sql.ErrNoRows
		}
		return err
	})
}

// queryAll returns every row of a query.
func queryAll[T any](ctx context.Context, s *Store, scan func(*sql.Rows) (T, error), query string, args ...any) ([]T, error) {
	items := []T{}
	err := s.readers.each(ctx, func(rows *sql.Rows) error {
		item, err := scan(rows)
		items = append(items, item)
		return err
	}, query, args...)
	if err != nil {
		return nil, err
	}
	return items, nil
}

// queryMap returns the rows of a query of two columns, as keys and their values.
func queryMap[K comparable, V any](ctx context.Context, s *Store, query string, args ...any) (map[K]V, error) {
	values := make(map[K]V)
	err := s.readers.each(ctx, func(rows *sql.Rows) error {
		var (
			key   K
			value V
		)
		err := rows.Scan(&key, &value)
		values[key] = value
		return err
	}, query, args...)
	if err != nil {
		return nil, err
	}
	return values, nil
}

// storable replaces what PostgreSQL refuses in text, even only to compare it: NUL, and
// bytes that are not UTF-8. Such text could otherwise fail a commit that others share.
func storable(args []any) []any {
	for i, arg := range args {
		switch value := arg.(type) {
		case string:
			if !isStorable(value) {
				args[i] = safetext.Storable(value)
			}
		case []string:
			texts := make([]string, len(value))
			for j, text := range value {
				texts[j] = safetext.Storable(text)
			}
			args[i] = texts
		}
	}
	return args
}

func isStorable(text string) bool { return !strings.Contains(text, "\x00") && utf8.ValidString(text) }
