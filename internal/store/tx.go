package store

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/stdlib"
)

// tx is the writer's connection, inside a transaction. It prepares each query
// once, so a query must be a constant. Its methods take no context, because the
// transaction is shared and no one caller may cancel it.
type tx struct {
	conn     *sql.Conn
	prepared map[string]*sql.Stmt
	inserts  map[insertShape]string
	// statementLimit bounds each statement, unless it is zero.
	statementLimit time.Duration
}

func newTx(conn *sql.Conn, statementLimit time.Duration) *tx {
	return &tx{conn, make(map[string]*sql.Stmt), make(map[insertShape]string), statementLimit}
}

// run prepares a query if need be, and uses it within the statement limit.
func (t *tx) run(query string, use func(context.Context, *sql.Stmt) error) error {
	silence := watchSilence(context.Background(), t.statementLimit)
	defer silence.stop()
	stmt, ok := t.prepared[query]
	if !ok {
		var err error
		stmt, err = t.conn.PrepareContext(silence.ctx, query)
		if err != nil {
			return silence.explain(err)
		}
		t.prepared[query] = stmt
	}
	return silence.explain(use(silence.ctx, stmt))
}

// exec returns the number of rows that the query changed.
func (t *tx) exec(query string, args ...any) (changed int64, err error) {
	err = t.run(query, func(ctx context.Context, stmt *sql.Stmt) error {
		result, err := stmt.ExecContext(ctx, storable(args)...)
		if err == nil {
			changed, err = result.RowsAffected()
		}
		return err
	})
	return changed, err
}

// rowsPerInsert bounds the rows of one statement, and so how many versions of it are prepared.
const rowsPerInsert = 12

// insert runs an INSERT for several rows at once, which in PostgreSQL saves a round trip
// for each. The query has a question mark in place of its list of values.
func (t *tx) insert(query string, rows [][]any) error {
	for chunk := range slices.Chunk(rows, rowsPerInsert) {
		shape := insertShape{query, len(chunk), len(chunk[0])}
		if t.inserts[shape] == "" {
			t.inserts[shape] = shape.text()
		}
		if _, err := t.exec(t.inserts[shape], slices.Concat(chunk...)...); err != nil {
			return err
		}
	}
	return nil
}

type insertShape struct {
	query         string
	rows, columns int
}

func (s insertShape) text() string {
	tuples := make([]string, s.rows)
	for row := range tuples {
		parameters := make([]string, s.columns)
		for column := range parameters {
			parameters[column] = fmt.Sprint("$", row*s.columns+column+1)
		}
		tuples[row] = "(" + strings.Join(parameters, ", ") + ")"
	}
	return strings.Replace(s.query, "?", strings.Join(tuples, ", "), 1)
}

// queryRow runs its query when the row is scanned.
func (t *tx) queryRow(query string, args ...any) row {
	return rowFunc(func(into ...any) error {
		return t.run(query, func(ctx context.Context, stmt *sql.Stmt) error {
			return stmt.QueryRowContext(ctx, storable(args)...).Scan(into...)
		})
	})
}

// each calls visit for every row of a query. Visit must not use the transaction.
func (t *tx) each(visit func(*sql.Rows) error, query string, args ...any) error {
	return t.run(query, func(ctx context.Context, stmt *sql.Stmt) error {
		rows, err := stmt.QueryContext(ctx, storable(args)...)
		if err != nil {
			return err
		}
		defer rows.Close()
		for rows.Next() {
			if err := visit(rows); err != nil {
				return err
			}
		}
		return rows.Err()
	})
}

// close ends the connection, and so any transaction that is open on it.
func (t *tx) close() {
	// Closing a statement in PostgreSQL is a round trip, which a silent connection would
	// never complete. With the socket closed first, it fails at once.
	_ = t.conn.Raw(func(conn any) error {
		if postgres, ok := conn.(*stdlib.Conn); ok {
			_ = postgres.Conn().PgConn().Conn().Close()
		}
		return nil
	})
	for _, stmt := range t.prepared {
		_ = stmt.Close() // the connection may be broken already
	}
	// This error has database/sql close the connection instead of pooling it.
	_ = t.conn.Raw(func(any) error { return driver.ErrBadConn })
}
