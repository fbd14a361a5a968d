package store

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/parlor/parlor/internal/service/player"
)

var _ player.Store = (*Store)(nil)

const playerColumns = `number, id, name, key_hash IS NULL, generation, revoked_at, banned, allowed_ips, created_at`

func scanPlayer(r row) (p player.Player, err error) {
	var revokedAt, createdAt int64
	err = r.Scan(&p.Number, &p.ID, &p.Name, &p.Foreign, &p.Generation, &revokedAt, &p.Banned, &p.AllowedIPs, &createdAt)
	if errors.Is(err, sql.ErrNoRows) {
		return p, player.ErrNotFound
	}
	p.RevokedAt, p.CreatedAt = time.UnixMilli(revokedAt), time.UnixMilli(createdAt)
	return p, err
}

// writePlayer runs a query that changes one player and returns playerColumns.
func (s *Store) writePlayer(doing, query string, args ...any) (p player.Player, err error) {
	err = s.writer.do(func(tx *tx) (err error) {
		p, err = scanPlayer(tx.queryRow(query, args...))
		return err
	})
	return p, annotate(doing, err)
}

// CreatePlayer implements [player.Store].
func (s *Store) CreatePlayer(id, name string, keyHash []byte, now time.Time) (p player.Player, err error) {
	err = s.writer.do(func(tx *tx) (err error) {
		p, err = insertPlayer(tx, id, name, keyHash, now)
		return err
	})
	return p, annotate("creating a player", err)
}

func insertPlayer(tx *tx, id, name string, keyHash []byte, now time.Time) (player.Player, error) {
	p, err := scanPlayer(tx.queryRow(`
		INSERT INTO players (id, name, key_hash, created_at) VALUES ($1, $2, $3, $4)
		ON CONFLICT (id) DO NOTHING RETURNING `+playerColumns, id, name, keyHash, now.UnixMilli()))
	if errors.Is(err, player.ErrNotFound) {
		return p, player.ErrExists
	}
	return p, err
}

// PlayerByID implements [player.Store].
func (s *Store) PlayerByID(ctx context.Context, id string) (player.Player, error) {
	p, err := scanPlayer(s.lookups.QueryRowContext(ctx, `SELECT `+playerColumns+` FROM players WHERE id = $1`, id))
	return p, annotate("reading a player by id", err)
}

// PlayerByKey implements [player.Store].
func (s *Store) PlayerByKey(ctx context.Context, keyHash []byte) (player.Player, error) {
	p, err := scanPlayer(s.lookups.QueryRowContext(ctx, `SELECT `+playerColumns+` FROM players WHERE key_hash = $1`, keyHash))
	return p, annotate("reading a player by key", err)
}

// ForeignPlayersNamed implements [player.Store].
func (s *Store) ForeignPlayersNamed(ctx context.Context, name string) ([]player.Player, error) {
	players, err := queryAll(ctx, s, func(rows *sql.Rows) (player.Player, error) { return scanPlayer(rows) },
		`SELECT `+playerColumns+` FROM players WHERE key_hash IS NULL AND name = $1 ORDER BY number LIMIT 10`, name)
	return players, annotate("finding players by name", err)
}

// RetireShortSecret records that the server no longer signs tokens with a short JWT
// secret, and returns when that was first recorded.
func (s *Store) RetireShortSecret(now time.Time) (time.Time, error) {
	var retiredAt int64
	err := s.writer.do(func(tx *tx) error {
		_, err := tx.exec(`
			INSERT INTO short_secret_retirements (retired_at)
			SELECT CAST($1 AS BIGINT) WHERE NOT EXISTS (SELECT 1 FROM short_secret_retirements)`, now.UnixMilli())
		if err != nil {
			return err
		}
		return tx.queryRow(`SELECT MIN(retired_at) FROM short_secret_retirements`).Scan(&retiredAt)
	})
	return time.UnixMilli(retiredAt), annotate("retiring the short JWT secret", err)
}

// ReplaceKey implements [player.Store].
func (s *Store) ReplaceKey(id string, generation int, keyHash []byte, now time.Time) (player.Player, error) {
	return s.writePlayer("replacing a key", `
		UPDATE players SET key_hash = $1, generation = generation + 1, revoked_at = $2
		WHERE id = $3 AND generation = $4 RETURNING `+playerColumns, keyHash, now.UnixMilli(), id, generation)
}

// SetBanned implements [player.Store].
func (s *Store) SetBanned(id string, banned bool, now time.Time) (player.Player, error) {
	return s.writePlayer("changing a ban", `
		UPDATE players SET banned = $1, generation = generation + 1, revoked_at = $2
		WHERE id = $3 RETURNING `+playerColumns, banned, now.UnixMilli(), id)
}

// SetAllowedIPs implements [player.Store].
func (s *Store) SetAllowedIPs(id string, allowed player.Allowlist) (player.Player, error) {
	return s.writePlayer("setting allowed addresses",
		`UPDATE players SET allowed_ips = $1 WHERE id = $2 RETURNING `+playerColumns, string(allowed), id)
}
