package store

import (
	"context"
	"database/sql"
	"database/sql/driver"
)

// tx is the writer's connection, inside a transaction. It prepares each query
// once, so a query must be a constant. It takes no context: a commit that others
// share is not one caller's to cancel.
type tx struct {
	conn     *sql.Conn
	prepared map[string]*sql.Stmt
}

func (t *tx) prepare(query string) (*sql.Stmt, error) {
	if stmt, ok := t.prepared[query]; ok {
		return stmt, nil
	}
	stmt, err := t.conn.PrepareContext(context.Background(), query)
	if err == nil {
		t.prepared[query] = stmt
	}
	return stmt, err
}

// exec returns the number of rows that the query changed.
func (t *tx) exec(query string, args ...any) (int64, error) {
	stmt, err := t.prepare(query)
	if err != nil {
		return 0, err
	}
	result, err := stmt.ExecContext(context.Background(), storable(args)...)
	if err != nil {
		return 0, err
	}
	return result.RowsAffected()
}

type failedRow struct{ err error }

func (r failedRow) Scan(...any) error { return r.err }

func (t *tx) queryRow(query string, args ...any) row {
	stmt, err := t.prepare(query)
	if err != nil {
		return failedRow{err}
	}
	return stmt.QueryRowContext(context.Background(), storable(args)...)
}

// close ends the connection, and so any transaction that is open on it.
func (t *tx) close() {
	for _, stmt := range t.prepared {
		_ = stmt.Close() // the connection may be broken already
	}
	_ = t.conn.Raw(func(any) error { return driver.ErrBadConn }) // keeps it out of the pool
}
