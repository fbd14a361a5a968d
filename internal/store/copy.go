package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/parlor/parlor/room"
)

// Copied counts what [Store.CopyTo] did.
type Copied struct{ Players, Matches, LiveRooms int }

// CopyTo copies all of an SQLite store, and the secrets, into an unused PostgreSQL
// one, in one transaction. Live rooms are left for any node to take.
func (s *Store) CopyTo(ctx context.Context, to *Store, secrets map[string]string) (Copied, error) {
	tx, err := to.backend.(*postgresBackend).db.BeginTx(ctx, nil)
	if err != nil {
		return Copied{}, err
	}
	defer func() { _ = tx.Rollback() }() // after Commit it does nothing
	var used bool
	if _, err := tx.ExecContext(ctx, `SET LOCAL idle_in_transaction_session_timeout = 0`); err != nil {
		return Copied{}, err
	}
	if err := tx.QueryRowContext(ctx, `
		SELECT EXISTS (SELECT FROM players) OR EXISTS (SELECT FROM matches) OR EXISTS (SELECT FROM leases)`).Scan(&used); err != nil {
		return Copied{}, err
	} else if used {
		return Copied{}, errors.New("the database already holds players or matches; copy into an empty one")
	}

	// In the order of their creation, so that a table follows those it refers to.
	tables, err := queryAll(ctx, s, func(rows *sql.Rows) (name string, err error) {
		err = rows.Scan(&name)
		return name, err
	}, `SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT IN ('log', 'goose_db_version', 'sqlite_sequence') ORDER BY rowid`)
	if err != nil {
		return Copied{}, err
	}
	counts := make(map[string]int)
	for _, table := range tables {
		if counts[table], err = s.copyTable(ctx, tx, table); err != nil {
			return Copied{}, fmt.Errorf("table %s: %w", table, err)
		}
	}
	live, err := s.copyLiveRooms(ctx, tx)
	if err != nil {
		return Copied{}, err
	}
	for name, value := range secrets {
		if _, err := tx.ExecContext(ctx, `
			INSERT INTO secrets (name, value) VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET value = $2`, name, value); err != nil {
			return Copied{}, err
		}
	}
	return Copied{counts["players"], counts["matches"], live}, tx.Commit()
}

type column struct {
	name              string
	boolean, identity bool
}

// copyTable takes its names from the schema, never from users.
func (s *Store) copyTable(ctx context.Context, tx *sql.Tx, table string) (count int, err error) {
	columns, err := columnsOf(ctx, tx, table)
	if err != nil {
		return 0, err
	}
	var names, places []string
	values, targets := make([]any, len(columns)), make([]any, len(columns))
	for i, c := range columns {
		names, places, targets[i] = append(names, `"`+c.name+`"`), append(places, fmt.Sprint("$", i+1)), &values[i]
	}
	insert := fmt.Sprintf(`INSERT INTO %q (%s) VALUES (%s)`, table, strings.Join(names, ", "), strings.Join(places, ", "))
	err = s.readers.each(ctx, func(rows *sql.Rows) error {
		if err := rows.Scan(targets...); err != nil {
			return err
		}
		for i, value := range values {
			if number, ok := value.(int64); ok && columns[i].boolean {
				values[i] = number != 0
			}
		}
		count++
		_, err := tx.ExecContext(ctx, insert, values...)
		return err
	}, fmt.Sprintf(`SELECT %s FROM %q`, strings.Join(names, ", "), table))
	if i := slices.IndexFunc(columns, func(c column) bool { return c.identity }); err == nil && i >= 0 {
		_, err = tx.ExecContext(ctx, fmt.Sprintf(`SELECT setval(pg_get_serial_sequence($1, $2), max(%s)) FROM %q`, names[i], table),
			table, columns[i].name)
	}
	return count, err
}

func columnsOf(ctx context.Context, tx *sql.Tx, table string) (columns []column, err error) {
	rows, err := tx.QueryContext(ctx, `
		SELECT attname, atttypid = 'boolean'::regtype, attidentity <> '' FROM pg_attribute
		WHERE attrelid = $1::text::regclass AND attnum > 0 AND NOT attisdropped ORDER BY attnum`, table)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	for rows.Next() {
		var c column
		if err := rows.Scan(&c.name, &c.boolean, &c.identity); err != nil {
			return nil, err
		}
		columns = append(columns, c)
	}
	return columns, rows.Err()
}

func (s *Store) copyLiveRooms(ctx context.Context, tx *sql.Tx) (int, error) {
	rooms, err := s.Live(ctx)
	if err != nil {
		return 0, err
	}
	for id, data := range rooms {
		update, err := room.UpdateOf(data)
		if err == nil {
			_, err = tx.ExecContext(ctx, `
				WITH lease AS (INSERT INTO leases (room_id, node, epoch, seq, listed) VALUES ($1, '', 0, $2, $2)),
					players AS (INSERT INTO lease_players (player_id, room_id) SELECT DISTINCT unnest($4::text[]), $1)
				INSERT INTO log (room_id, last_seq, data) VALUES ($1, $2, $3)`, id, update.To, data, update.Players)
		}
		if err != nil {
			return 0, fmt.Errorf("live room %s: %w", id, err)
		}
	}
	return len(rooms), nil
}
