package store

import (
	"bytes"
	"cmp"
	"context"
	"database/sql"
	"slices"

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

func (b *postgresBackend) appendJob(update roomlog.Update) job {
	if update.From == 1 {
		return job{update: &update, locks: newRoomLocks(update.RoomID)}
	}
	return job{update: &update}
}

// appendTogether does all of a batch's jobs that have an update. A statement for each would
// cost more than all the rest of a move. It returns an error only if the transaction is lost.
func (b *postgresBackend) appendTogether(tx *tx, batch []job) error {
	var updates []roomlog.Update
	// After a failover, a room that was read again may write beside its discarded copy. Only
	// the first is tried. If the other was the right one, its refusal has the room read once more.
	tried := make(map[string]*roomlog.Update)
	for _, j := range batch {
		if j.update != nil && tried[j.update.RoomID] == nil {
			tried[j.update.RoomID] = j.update
			updates = append(updates, *j.update)
		}
	}
	if len(updates) == 0 {
		return nil
	}
	if err := b.createLeases(tx, updates); err != nil {
		return err
	}
	written, err := b.appendUpdates(tx, updates)
	for i, j := range batch {
		switch {
		case j.update == nil, written[j.update.RoomID] && tried[j.update.RoomID] == j.update:
		case j.update.From == 1:
			batch[i].err = roomlog.ErrExists
		default:
			batch[i].err = roomlog.ErrNotOwner
		}
	}
	return err
}

// The statements below take arrays, and end them with a LIMIT that cuts nothing off. It has
// PostgreSQL plan for one row rather than ten, and so use its indexes. Otherwise a plan that
// was made while there were few rooms scans them all, and stays in use as they grow.

// createLeases gives each new room a lease without events, unless its id is taken.
func (b *postgresBackend) createLeases(tx *tx, updates []roomlog.Update) error {
	var (
		rooms  []string
		epochs []int64
	)
	for _, update := range updates {
		if update.From == 1 {
			rooms, epochs = append(rooms, update.RoomID), append(epochs, int64(update.Epoch))
		}
	}
	if len(rooms) == 0 {
		return nil
	}
	_, err := tx.exec(`
		INSERT INTO leases (room_id, node, epoch, seq, listed)
		SELECT room_id, $1, epoch, 0, 0 FROM (SELECT * FROM unnest($2::text[], $3::bigint[]) LIMIT $4) AS given (room_id, epoch)
		WHERE NOT EXISTS (SELECT FROM matches WHERE id = given.room_id)
		ON CONFLICT DO NOTHING`, b.node, rooms, epochs, len(rooms))
	return err
}

// appendUpdates returns the ids of the rooms that it has written. No two updates may be of one room.
func (b *postgresBackend) appendUpdates(tx *tx, updates []roomlog.Update) (written map[string]bool, err error) {
	var (
		rooms                 []string
		epochs, firsts, lasts []int64
		listed                []bool
		legal, data           [][]byte
	)
	for _, update := range updates {
		rooms = append(rooms, update.RoomID)
		epochs = append(epochs, int64(update.Epoch))
		firsts = append(firsts, int64(update.From))
		lasts = append(lasts, int64(update.To))
		listed = append(listed, update.Players != nil)
		legal = append(legal, joinLegal(update.Legal))
		data = append(data, update.Data)
	}
	// One statement checks each lease and writes. So a former owner writes nothing, and
	// neither does an owner whose copy of the room does not end where the log does.
	written = make(map[string]bool, len(updates))
	err = tx.each(func(rows *sql.Rows) error {
		roomID, err := scanText(rows)
		written[roomID] = true
		return err
	}, `
		WITH held AS (
			UPDATE leases SET seq = u.last, listed = CASE WHEN u.listed THEN u.last ELSE leases.listed END, legal = u.legal
			FROM (SELECT * FROM unnest($2::text[], $3::bigint[], $4::bigint[], $5::bigint[], $6::boolean[], $7::bytea[], $8::bytea[]) LIMIT $9)
				AS u (room_id, epoch, first, last, listed, legal, data)
			WHERE leases.room_id = u.room_id AND node = $1 AND leases.epoch = u.epoch AND seq = u.first - 1
			RETURNING u.room_id, u.last, u.data
		)
		INSERT INTO log (room_id, last_seq, data) SELECT * FROM held RETURNING room_id`,
		b.node, rooms, epochs, firsts, lasts, listed, legal, data, len(updates))
	if err != nil {
		return nil, err
	}
	seating := slices.DeleteFunc(updates, func(update roomlog.Update) bool { return update.Players == nil || !written[update.RoomID] })
	return written, noteSeating(tx, seating)
}

// noteSeating stores the players of rooms that had not started, and in a cluster their listings.
func noteSeating(tx *tx, updates []roomlog.Update) error {
	var (
		listed         []roomlog.Update
		rooms, players []string
	)
	for _, update := range updates {
		if update.Listing != nil {
			listed = append(listed, update)
			continue
		}
		for _, playerID := range update.Players {
			rooms, players = append(rooms, update.RoomID), append(players, playerID)
		}
	}
	if len(listed) > 0 {
		if _, err := tx.exec(upsertListings, listingArgs(listed)...); err != nil {
			return err
		}
	}
	if len(players) == 0 {
		return nil
	}
	_, err := tx.exec(`
		INSERT INTO lease_players (room_id, player_id) SELECT * FROM unnest($1::text[], $2::text[]) ON CONFLICT DO NOTHING`, rooms, players)
	return err
}

func (b *postgresBackend) finishRoom(tx *tx, ending roomlog.Ending, archive func() error) error {
	roomID := ending.Summary.RoomID
	if len(ending.Head) == 0 {
		// A room that ends with its first commit never had a lease, so nothing has yet checked
		// that no other node has used its id.
		var taken bool
		err := tx.queryRow(`SELECT EXISTS (SELECT FROM leases WHERE room_id = $1) OR EXISTS (SELECT FROM matches WHERE id = $1)`, roomID).Scan(&taken)
		if err != nil || taken {
			return cmp.Or(err, roomlog.ErrExists)
		}
		return archive()
	}
	held, err := tx.exec(`DELETE FROM leases WHERE room_id = $1 AND node = $2 AND epoch = $3 AND seq = $4 - 1`,
		roomID, b.node, ending.Epoch, ending.From)
	if err != nil || held == 0 {
		return cmp.Or(err, roomlog.ErrNotOwner)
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
