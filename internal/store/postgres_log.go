package store

import (
	"bytes"
	"cmp"
	"context"
	"database/sql"

	"github.com/parlor/parlor/internal/roomlog"
)

// Legal actions are stored by seat, a line each: compact JSON holds no line break.
func joinLegal(legal [][]byte) []byte { return bytes.Join(legal, []byte("\n")) }

func splitLegal(joined []byte) [][]byte {
	legal := bytes.Split(joined, []byte("\n"))
	for seat := range legal {
		if len(legal[seat]) == 0 {
			legal[seat] = nil
		}
	}
	return legal
}

func (b *postgresBackend) appendWritesTables(update roomlog.Update) bool { return update.From == 1 }

func (b *postgresBackend) appendRoom(tx *tx, update roomlog.Update) error {
	if update.From == 1 {
		created, err := b.createLease(tx, update)
		if err != nil || !created {
			return cmp.Or(err, roomlog.ErrExists)
		}
	}
	// One statement checks the lease and writes. So a former owner writes nothing, and
	// neither does an owner whose copy of the room does not end where the log does.
	written, err := tx.exec(`
		WITH held AS (
			UPDATE leases SET seq = $4, listed = CASE WHEN $5 THEN $4 ELSE listed END, legal = $6
			WHERE room_id = $1 AND node = $2 AND epoch = $3 AND seq = $8 - 1 RETURNING room_id
		)
		INSERT INTO log (room_id, last_seq, data) SELECT room_id, $4, $7 FROM held`,
		update.RoomID, b.node, update.Epoch, update.To, update.Players != nil, joinLegal(update.Legal), update.Data, update.From)
	if err != nil || written == 0 {
		return cmp.Or(err, roomlog.ErrNotOwner)
	}
	switch {
	case update.Listing != nil:
		_, err = tx.exec(upsertListings, listingArgs([]roomlog.Update{update})...)
	case len(update.Players) > 0:
		_, err = tx.exec(`
			INSERT INTO lease_players (player_id, room_id) SELECT unnest($1::text[]), $2 ON CONFLICT DO NOTHING`,
			update.Players, update.RoomID)
	}
	return err
}

func (b *postgresBackend) createLease(tx *tx, update roomlog.Update) (bool, error) {
	created, err := tx.exec(`
		INSERT INTO leases (room_id, node, epoch, seq, listed)
		SELECT $1, $2, $3, 0, 0 WHERE NOT EXISTS (SELECT FROM matches WHERE id = $1)
		ON CONFLICT DO NOTHING`, update.RoomID, b.node, update.Epoch)
	return created > 0, err
}

func (b *postgresBackend) finishRoom(tx *tx, ending roomlog.Ending, archive func() error) error {
	roomID := ending.Summary.RoomID
	// A room that ends with its first commit never had a lease.
	if len(ending.Head) > 0 {
		held, err := tx.exec(`DELETE FROM leases WHERE room_id = $1 AND node = $2 AND epoch = $3 AND seq = $4 - 1`,
			roomID, b.node, ending.Epoch, ending.From)
		if err != nil || held == 0 {
			return cmp.Or(err, roomlog.ErrNotOwner)
		}
	}
	if _, err := tx.exec(`DELETE FROM log WHERE room_id = $1`, roomID); err != nil {
		return err
	}
	return archive()
}

// holdWaitingRoom locks the room's lease, which its owner updates with every commit. If the
// owner has the lock, the room is changing. Waiting for it could deadlock two nodes' writers.
func (b *postgresBackend) holdWaitingRoom(tx *tx, roomID string, sequence int) (unchanged bool, err error) {
	err = tx.queryRow(`SELECT EXISTS (SELECT FROM leases WHERE room_id = $1 AND seq = $2 FOR SHARE SKIP LOCKED)`,
		roomID, sequence).Scan(&unchanged)
	return unchanged, err
}

// liveRooms gives a single server every room. A cluster's node starts with none,
// and takes leases as they fall free.
func (b *postgresBackend) liveRooms(ctx context.Context, _ readers, w *writer) (map[string][]byte, error) {
	rooms := make(map[string][]byte)
	if b.clustered {
		return rooms, nil
	}
	err := w.do(func(tx *tx) error {
		_, err := tx.exec(`
			WITH forgotten AS (DELETE FROM writers WHERE node <> $1)
			UPDATE leases SET node = $1, epoch = 0`, b.node)
		return err
	})
	if err != nil {
		return nil, err
	}
	return rooms, b.maintenance.each(ctx, func(rows *sql.Rows) error {
		var (
			roomID string
			data   sql.RawBytes
		)
		err := rows.Scan(&roomID, &data)
		rooms[roomID] = append(rooms[roomID], data...)
		return err
	}, `SELECT room_id, data FROM log ORDER BY room_id, last_seq`)
}
