package store

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/parlor/parlor/room"
)

// Leases is a node's hold on rooms in a shared database. Its statements commit by
// themselves, so that none waits behind the writer. All times are the database's.
type Leases struct {
	readers readers
	node    string
}

// Leases returns those of a store from [OpenPostgres].
func (s *Store) Leases() *Leases { return &Leases{s.readers, s.backend.(*postgresBackend).node} }

// Node is this process's name, which is new at every start.
func (l *Leases) Node() string { return l.node }

func (l *Leases) exec(ctx context.Context, query string, args ...any) (int64, error) {
	result, err := l.readers.pool.ExecContext(ctx, query, args...)
	if err != nil {
		return 0, err
	}
	return result.RowsAffected()
}

// Renew keeps all of this node's rooms for a while longer.
func (l *Leases) Renew(ctx context.Context, term time.Duration) error {
	_, err := l.exec(ctx, `
		INSERT INTO nodes (id, expires_at) VALUES ($1, now() + make_interval(secs => $2))
		ON CONFLICT (id) DO UPDATE SET expires_at = excluded.expires_at`, l.node, term.Seconds())
	return err
}

// Resign frees this node's rooms at once.
func (l *Leases) Resign(ctx context.Context) error {
	_, err := l.exec(ctx, `WITH gone AS (DELETE FROM nodes WHERE id = $1) DELETE FROM writers WHERE node = $1`, l.node)
	return err
}

// Reap frees the rooms of nodes that have not renewed in time, and ends their
// open transactions, which may be holding locks.
func (l *Leases) Reap(ctx context.Context) error {
	_, err := l.exec(ctx, `
		WITH dead AS (DELETE FROM nodes WHERE expires_at < now() AND id <> $1 RETURNING id)
		SELECT pg_terminate_backend(pid) FROM pg_stat_activity JOIN dead ON application_name = 'parlor ' || dead.id
		WHERE usename = current_user AND xact_start IS NOT NULL`, l.node)
	return err
}

// Claim takes up to limit rooms that no node holds, and returns how many.
func (l *Leases) Claim(ctx context.Context, limit int) (int, error) {
	claimed, err := l.exec(ctx, `
		UPDATE leases SET node = $1, epoch = epoch + 1
		WHERE EXISTS (SELECT FROM nodes WHERE id = $1) AND room_id IN (
			SELECT room_id FROM leases WHERE node NOT IN (SELECT id FROM nodes) LIMIT $2 FOR NO KEY UPDATE SKIP LOCKED
		)`, l.node, limit)
	return int(claimed), err
}

// Nodes lists the nodes that hold their rooms, oldest first.
func (l *Leases) Nodes(ctx context.Context) (nodes []string, err error) {
	err = l.readers.each(ctx, func(rows *sql.Rows) error {
		nodes = append(nodes, "")
		return rows.Scan(&nodes[len(nodes)-1])
	}, `SELECT id FROM nodes ORDER BY joined_at, id`)
	return nodes, err
}

// Owner returns the node that holds a room, or [room.ErrNotStored].
func (l *Leases) Owner(ctx context.Context, roomID string) (node string, err error) {
	err = l.readers.QueryRowContext(ctx, `SELECT node FROM leases WHERE room_id = $1`, roomID).Scan(&node)
	if errors.Is(err, sql.ErrNoRows) {
		err = room.ErrNotStored
	}
	return node, err
}

// All lists the leases of every live room.
func (l *Leases) All(ctx context.Context) ([]room.Lease, error) {
	return l.list(ctx, `SELECT room_id, node = $1, epoch, seq, listed FROM leases`, l.node)
}

// LeasesOf implements part of [room.Peers].
func (l *Leases) LeasesOf(ctx context.Context, playerID string) ([]room.Lease, error) {
	return l.list(ctx, `
		SELECT room_id, node = $1, epoch, seq, listed FROM lease_players JOIN leases USING (room_id) WHERE player_id = $2`,
		l.node, playerID)
}

func (l *Leases) list(ctx context.Context, query string, args ...any) (leases []room.Lease, err error) {
	err = l.readers.each(ctx, func(rows *sql.Rows) error {
		var lease room.Lease
		err := rows.Scan(&lease.RoomID, &lease.Mine, &lease.Epoch, &lease.Sequence, &lease.Listed)
		leases = append(leases, lease)
		return err
	}, query, args...)
	return leases, err
}

// Read implements part of [room.Peers]. The data may begin before from.
func (l *Leases) Read(ctx context.Context, roomID string, from int) (room.Update, error) {
	update := room.Update{RoomID: roomID, From: from}
	var legal []byte
	// One statement, so that the legal actions belong to the last event.
	err := l.readers.QueryRowContext(ctx, `
		SELECT seq, CASE WHEN seq >= $2 THEN legal END,
			(SELECT string_agg(data, '' ORDER BY last_seq) FROM log WHERE room_id = $1 AND last_seq >= $2)
		FROM leases WHERE room_id = $1`, roomID, from).Scan(&update.To, &legal, &update.Data)
	if errors.Is(err, sql.ErrNoRows) {
		err = room.ErrNotStored
	}
	update.Legal = splitLegal(legal)
	return update, err
}
