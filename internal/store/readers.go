package store

import (
	"context"
	"database/sql"
	"strings"
	"unicode/utf8"

	"github.com/parlor/parlor/wsproto"
)

// readers runs queries beside the writer. They see only what is durable.
type readers struct{ pool *sql.DB }

var errUnreachable = wsproto.Errorf(wsproto.CodeStorageUnavailable, "the server cannot reach its database just now; try again")

func (r readers) QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error) {
	rows, err := r.pool.QueryContext(ctx, query, storable(args)...)
	return rows, explain(err)
}

func (r readers) QueryRowContext(ctx context.Context, query string, args ...any) row {
	return explainedRow{r.pool.QueryRowContext(ctx, query, storable(args)...)}
}

// row is the first row of a query, as [sql.Row] is.
type row interface{ Scan(into ...any) error }

type explainedRow struct{ row }

func (r explainedRow) Scan(into ...any) error { return explain(r.row.Scan(into...)) }

// explain gives an outage its code, so that clients know to try again.
func explain(err error) error {
	if isConnectionFault(err) {
		return errUnreachable
	}
	return err
}

// storable replaces what PostgreSQL refuses in text, even to compare it: NUL and
// bytes that are not UTF-8.
func storable(args []any) []any {
	for i, arg := range args {
		if text, ok := arg.(string); ok && (strings.Contains(text, "\x00") || !utf8.ValidString(text)) {
			args[i] = strings.ToValidUTF8(strings.ReplaceAll(text, "\x00", "\uFFFD"), "\uFFFD")
		}
	}
	return args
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

// each calls a function for every row of a query.
func (r readers) each(ctx context.Context, visit func(*sql.Rows) error, query string, args ...any) error {
	rows, err := r.QueryContext(ctx, query, args...)
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		if err := visit(rows); err != nil {
			return err
		}
	}
	return explain(rows.Err())
}
