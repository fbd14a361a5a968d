package store

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/parlor/parlor/internal/roomlog"
)

// Leases is a node's hold on rooms in PostgreSQL. Its statements commit by themselves,
// on connections of their own, so that none waits behind the writer or behind clients'
// queries. All times are the database's.
type Leases struct {
	store *Store
	// upkeep runs the statements that keep and list the leases.
	upkeep readers
	node   string
}

// Leases returns those of a store from [OpenPostgres]. Call it once.
func (s *Store) Leases() *Leases {
	upkeep := newReaders(s.readers.pool, leaseSlots, lookupLimit, s.readers.outages)
	return &Leases{s, upkeep, s.backend.(*postgresBackend).node}
}

// Node is this process's name, which is new at every start.
func (l *Leases) Node() string { return l.node }

// WriterStuckFor is how long this node has been trying to commit without success.
func (l *Leases) WriterStuckFor() time.Duration { return l.store.writer.stuckFor() }

func (l *Leases) exec(ctx context.Context, query string, args ...any) (count int, err error) {
	return countRows(ctx, l.upkeep, query, args...)
}

// countRows runs a statement that commits by itself, and returns the number of rows that it returns.
func countRows(ctx context.Context, r readers, query string, args ...any) (count int, err error) {
	err = r.each(ctx, func(*sql.Rows) error {
		count++
		return nil
	}, query, args...)
	return count, err
}

// Renew keeps all of this node's rooms for a while longer. It returns when the node
// joined the cluster, which changes if the others had taken it for dead.
func (l *Leases) Renew(ctx context.Context, term time.Duration) (joinedAt time.Time, err error) {
	err = l.upkeep.QueryRowContext(ctx, `
		INSERT INTO nodes (id, expires_at) VALUES ($1, now() + make_interval(secs => $2))
		ON CONFLICT (id) DO UPDATE SET expires_at = excluded.expires_at RETURNING joined_at`, l.node, term.Seconds()).Scan(&joinedAt)
	return joinedAt, annotate("renewing the leases", err)
}

// Resign frees this node's rooms at once.
func (l *Leases) Resign(ctx context.Context) error {
	_, err := l.exec(ctx, `WITH gone AS (DELETE FROM nodes WHERE id = $1) DELETE FROM writers WHERE node = $1`, l.node)
	return annotate("giving up the leases", err)
}

// Reap frees the rooms of nodes that have not renewed in time, and ends their
// open transactions, which may be holding locks.
func (l *Leases) Reap(ctx context.Context) error {
	_, err := l.exec(ctx, `
		WITH dead AS (DELETE FROM nodes WHERE expires_at < now() AND id <> $1 RETURNING id)
		SELECT pg_terminate_backend(pid) FROM pg_stat_activity JOIN dead ON application_name = 'parlor ' || dead.id
		WHERE usename = current_user AND xact_start IS NOT NULL`, l.node)
	return annotate("freeing the rooms of dead nodes", err)
}

// Claim takes up to limit rooms that no node holds, and returns how many.
func (l *Leases) Claim(ctx context.Context, limit int) (claimed int, err error) {
	// This finds the holders by skipping through the index, one step for each. So while all
	// of them are alive, a call costs the same however many rooms they have.
	var gone []string
	err = l.upkeep.each(ctx, func(rows *sql.Rows) error {
		node, err := scanText(rows)
		gone = append(gone, node)
		return err
	}, `
		WITH RECURSIVE holders (node) AS (
			SELECT min(node COLLATE "C") FROM leases
			UNION ALL SELECT (SELECT min(node COLLATE "C") FROM leases WHERE node COLLATE "C" > holders.node) FROM holders WHERE node IS NOT NULL
		)
		SELECT node FROM holders WHERE node IS NOT NULL AND NOT EXISTS (SELECT FROM nodes WHERE id = node)`)
	if err == nil && len(gone) > 0 {
		claimed, err = l.exec(ctx, `
			UPDATE leases SET node = $1, epoch = epoch + 1
			WHERE EXISTS (SELECT FROM nodes WHERE id = $1) AND room_id = ANY(ARRAY(
				SELECT room_id FROM leases WHERE node COLLATE "C" = ANY($3) AND node NOT IN (SELECT id FROM nodes)
				LIMIT $2 FOR NO KEY UPDATE SKIP LOCKED
			)) RETURNING room_id`, l.node, limit, gone)
	}
	return claimed, annotate("claiming rooms", err)
}

// ClaimAll takes every room for a single server. It fails unless the server has the
// database to itself.
func (l *Leases) ClaimAll() error {
	err := l.store.writer.do(func(tx *tx) error {
		_, err := tx.exec(`UPDATE leases SET node = $1, epoch = epoch + 1 WHERE node <> $1`, l.node)
		return err
	})
	return annotate("claiming all rooms", err)
}

// Nodes lists the nodes that hold their rooms, oldest first.
func (l *Leases) Nodes(ctx context.Context) (nodes []string, err error) {
	err = l.upkeep.each(ctx, func(rows *sql.Rows) error {
		var node string
		err := rows.Scan(&node)
		nodes = append(nodes, node)
		return err
	}, `SELECT id FROM nodes ORDER BY joined_at, id`)
	return nodes, annotate("listing the nodes", err)
}

// Owner returns the node that holds a room, or [roomlog.ErrNotStored].
func (l *Leases) Owner(ctx context.Context, roomID string) (node string, err error) {
	err = l.store.lookups.QueryRowContext(ctx, `SELECT node FROM leases WHERE room_id = $1`, roomID).Scan(&node)
	if errors.Is(err, sql.ErrNoRows) {
		return "", roomlog.ErrNotStored
	}
	return node, annotate("finding a room's owner", err)
}

// DatabaseStartedAt changes when PostgreSQL restarts, or another server takes its place.
func (l *Leases) DatabaseStartedAt(ctx context.Context) (startedAt time.Time, err error) {
	err = l.upkeep.QueryRowContext(ctx, `SELECT pg_postmaster_start_time()`).Scan(&startedAt)
	return startedAt, annotate("asking when the database started", err)
}

// leaseColumns are what [Leases.list] reads.
const leaseColumns = `room_id, node, epoch, seq, listed`

// All lists the leases of every live room.
func (l *Leases) All(ctx context.Context) ([]roomlog.Lease, error) {
	return l.list(ctx, l.upkeep, `SELECT `+leaseColumns+` FROM leases`)
}

// Own lists the leases that this node holds.
func (l *Leases) Own(ctx context.Context) ([]roomlog.Lease, error) {
	return l.list(ctx, l.upkeep, `SELECT `+leaseColumns+` FROM leases WHERE node COLLATE "C" = $1`, l.node)
}

// Find implements part of [roomlog.Peers].
func (l *Leases) Find(ctx context.Context, roomIDs, playerIDs []string) ([]roomlog.Lease, error) {
	return l.list(ctx, l.upkeep, `
		SELECT `+leaseColumns+` FROM leases
		WHERE room_id = ANY($1::text[] || ARRAY(SELECT room_id FROM lease_players WHERE player_id = ANY($2) AND seated))`,
		roomIDs, playerIDs)
}

// LeasesOf implements part of [roomlog.Peers].
func (l *Leases) LeasesOf(ctx context.Context, playerID string) ([]roomlog.Lease, error) {
	return l.list(ctx, l.store.lookups, `
		SELECT `+leaseColumns+` FROM lease_players JOIN leases USING (room_id) WHERE player_id = $1 AND seated`, playerID)
}

func (l *Leases) list(ctx context.Context, r readers, query string, args ...any) (leases []roomlog.Lease, err error) {
	err = r.each(ctx, func(rows *sql.Rows) error {
		var lease roomlog.Lease
		err := rows.Scan(&lease.RoomID, &lease.Node, &lease.Epoch, &lease.Sequence, &lease.Listed)
		lease.Mine = lease.Node == l.node
		leases = append(leases, lease)
		return err
	}, query, args...)
	return leases, annotate("listing leases", err)
}

// Read implements part of [roomlog.Peers].
func (l *Leases) Read(ctx context.Context, roomID string, from int) (roomlog.Update, error) {
	update, found := roomlog.Update{RoomID: roomID, From: from}, false
	// It is one statement, so that the legal actions belong to the last event. It returns
	// a row for each commit, so that the first comes at once however long the room is.
	err := l.store.lookups.each(ctx, func(rows *sql.Rows) error {
		var legal, data []byte
		err := rows.Scan(&update.To, &legal, &data)
		update.Data, update.Legal, found = append(update.Data, data...), splitLegal(legal), true
		return err
	}, `
		SELECT l.seq, CASE WHEN g.last_seq = l.seq THEN l.legal END, g.data
		FROM leases l LEFT JOIN log g ON g.room_id = l.room_id AND g.last_seq >= $2
		WHERE l.room_id = $1 ORDER BY g.last_seq`, roomID, from)
	if err == nil && !found {
		return roomlog.Update{}, roomlog.ErrNotStored
	}
	return update, annotate("reading a live room", err)
}
