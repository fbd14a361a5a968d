package store

import (
	"context"
	"database/sql"
	"errors"

	"github.com/parlor/parlor/internal/service/lobby"
	"github.com/parlor/parlor/internal/service/player"
)

// These queries are for the nodes of a cluster, and so for PostgreSQL alone.

var _ lobby.SharedLines = (*Store)(nil)

const selectLine = `SELECT line FROM queue_lines WHERE game_id = $1`

func scanLine(r row) (line []byte, err error) {
	err = r.Scan(&line)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, nil
	}
	return line, err
}

// Line implements [lobby.SharedLines].
func (s *Store) Line(ctx context.Context, gameID string) ([]byte, error) {
	line, err := scanLine(s.readers.QueryRowContext(ctx, selectLine, gameID))
	return line, annotate("reading a queue", err)
}

// Lines implements [lobby.SharedLines].
func (s *Store) Lines(ctx context.Context) (map[string][]byte, error) {
	lines, err := queryMap[string, []byte](ctx, s, `SELECT game_id, line FROM queue_lines`)
	return lines, annotate("reading the queues", err)
}

// EditLine implements [lobby.SharedLines].
func (s *Store) EditLine(gameID string, edit func([]byte) ([]byte, error)) error {
	err := s.writer.doHolding(queueLocks(gameID), func(tx *tx) error {
		line, err := scanLine(tx.queryRow(selectLine, gameID))
		if err == nil {
			line, err = edit(line)
		}
		if err == nil && line != nil {
			_, err = tx.exec(`INSERT INTO queue_lines (game_id, line) VALUES ($1, $2) ON CONFLICT (game_id) DO UPDATE SET line = $2`, gameID, line)
		}
		return err
	})
	return annotate("changing a queue", err)
}

// RestrictedPlayers returns those of the players who have ever had their
// credentials voided, or who allow only some addresses.
func (s *Store) RestrictedPlayers(ctx context.Context, ids []string) ([]player.Player, error) {
	players, err := queryAll(ctx, s, func(rows *sql.Rows) (player.Player, error) { return scanPlayer(rows) },
		`SELECT `+playerColumns+` FROM players WHERE id = ANY($1) AND (generation > 0 OR allowed_ips <> '')`, ids)
	return players, annotate("looking for restricted players", err)
}
