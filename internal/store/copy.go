package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5/stdlib"

	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/room"
)

// Copied counts what [Store.CopyTo] did.
type Copied struct{ Players, Matches, LiveRooms int }

// CopyTo copies all of an SQLite store, and the secrets, into an unused PostgreSQL
// one, in one transaction. Live rooms are left for any node to take. The copy may take
// any time, but it fails if PostgreSQL is silent for a few seconds. The error says
// whether anything was copied.
func (s *Store) CopyTo(ctx context.Context, to *Store, secrets map[string]string) (Copied, error) {
	var copied Copied
	err := to.writer.doHolding(allLocks, func(tx *tx) (err error) {
		copied, err = s.copyAll(ctx, tx, secrets)
		return err
	})
	switch {
	case err == nil:
		return copied, nil
	case errors.Is(err, roomlog.ErrMaybeSaved):
		return Copied{}, errors.New("the database was lost just as the copy ended, so it holds all or nothing; " +
			"copy again, which is refused if it holds all")
	case errors.Is(err, roomlog.ErrNotSaved):
		return Copied{}, errors.New("nothing was copied: the database cannot be written")
	default:
		return Copied{}, fmt.Errorf("nothing was copied: %w", err)
	}
}

func (s *Store) copyAll(ctx context.Context, tx *tx, secrets map[string]string) (Copied, error) {
	// Reading from SQLite can leave the transaction idle for longer than a server's may be.
	_, err := tx.exec(`SELECT set_config('idle_in_transaction_session_timeout', $1, true)`, milliseconds(maintenanceLimit))
	if err != nil {
		return Copied{}, err
	}
	if err := checkUnused(tx); err != nil {
		return Copied{}, err
	}
	rowCounts, err := s.copyTables(ctx, tx)
	if err != nil {
		return Copied{}, err
	}
	liveRooms, err := s.copyLiveRooms(ctx, tx)
	if err != nil {
		return Copied{}, err
	}
	for name, value := range secrets {
		_, err := tx.exec(`INSERT INTO secrets (name, value) VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET value = $2`, name, value)
		if err != nil {
			return Copied{}, err
		}
	}
	return Copied{rowCounts["players"], rowCounts["matches"], liveRooms}, nil
}

// CheckUnused refuses a PostgreSQL database that [Store.CopyTo] would refuse. Unlike
// [OpenPostgres] it changes nothing, so the database of an earlier release is not upgraded.
func CheckUnused(ctx context.Context, url string) error {
	connection, err := parseURL(url)
	if err != nil {
		return err
	}
	db := stdlib.OpenDB(*connection)
	defer db.Close()
	conn, err := db.Conn(ctx)
	if err != nil {
		return err
	}
	tx := newTx(conn, queryLimit)
	defer tx.close()
	return checkUnused(tx)
}

// checkUnused also works on a database that has no tables yet.
func checkUnused(tx *tx) error {
	for _, table := range []string{"players", "matches", "leases"} {
		var exists, used bool
		err := tx.queryRow(`SELECT to_regclass($1) IS NOT NULL`, table).Scan(&exists)
		if err == nil && exists {
			err = tx.queryRow(`SELECT EXISTS (SELECT FROM ` + table + `)`).Scan(&used)
		}
		if err != nil {
			return err
		}
		if used {
			return errors.New("the database already holds players or matches; copy into an empty one")
		}
	}
	return nil
}

// copyTables returns the number of rows in each table.
func (s *Store) copyTables(ctx context.Context, tx *tx) (map[string]int, error) {
	// They are in the order of their creation, so that a table follows those it refers to.
	tables, err := queryAll(ctx, s, func(rows *sql.Rows) (name string, err error) {
		err = rows.Scan(&name)
		return name, err
	}, `SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT IN ('log', 'goose_db_version', 'sqlite_sequence') ORDER BY rowid`)
	if err != nil {
		return nil, err
	}
	rowCounts := make(map[string]int)
	for _, table := range tables {
		rowCounts[table], err = s.copyTable(ctx, tx, table)
		if err != nil {
			return nil, fmt.Errorf("table %s: %w", table, err)
		}
	}
	return rowCounts, nil
}

// column describes a column in PostgreSQL.
type column struct {
	Name              string
	Boolean, Identity bool
}

// copyTable builds its queries from names in the schema, never from users' text.
func (s *Store) copyTable(ctx context.Context, tx *tx, table string) (count int, err error) {
	columns, err := columnsOf(tx, table)
	if err != nil {
		return 0, err
	}
	var names, placeholders []string
	values, targets := make([]any, len(columns)), make([]any, len(columns))
	for i, c := range columns {
		names = append(names, `"`+c.Name+`"`)
		placeholders = append(placeholders, fmt.Sprint("$", i+1))
		targets[i] = &values[i]
	}
	insert := fmt.Sprintf(`INSERT INTO %q (%s) VALUES (%s)`, table, strings.Join(names, ", "), strings.Join(placeholders, ", "))
	err = s.readers.each(ctx, func(rows *sql.Rows) error {
		if err := rows.Scan(targets...); err != nil {
			return err
		}
		for i, value := range values {
			if number, ok := value.(int64); ok && columns[i].Boolean {
				values[i] = number != 0
			}
		}
		count++
		_, err := tx.exec(insert, values...)
		return err
	}, fmt.Sprintf(`SELECT %s FROM %q`, strings.Join(names, ", "), table))

	// New rows must be numbered after the copied ones.
	identity := slices.IndexFunc(columns, func(c column) bool { return c.Identity })
	if err == nil && identity >= 0 {
		renumber := fmt.Sprintf(`SELECT setval(pg_get_serial_sequence($1, $2), max(%s)) FROM %q`, names[identity], table)
		_, err = tx.exec(renumber, table, columns[identity].Name)
	}
	return count, err
}

func columnsOf(tx *tx, table string) (columns []column, err error) {
	var encoded []byte
	err = tx.queryRow(`
		SELECT json_agg(json_build_object('Name', attname, 'Boolean', atttypid = 'boolean'::regtype, 'Identity', attidentity <> '') ORDER BY attnum)
		FROM pg_attribute WHERE attrelid = $1::text::regclass AND attnum > 0 AND NOT attisdropped`, table).Scan(&encoded)
	if err != nil {
		return nil, err
	}
	err = json.Unmarshal(encoded, &columns)
	return columns, err
}

func (s *Store) copyLiveRooms(ctx context.Context, tx *tx) (int, error) {
	rooms, err := s.Live(ctx)
	if err != nil {
		return 0, err
	}
	for id, data := range rooms {
		update, err := room.UpdateOf(data)
		if err == nil {
			_, err = tx.exec(`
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
