package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"sync"

	"github.com/parlor/parlor/room"
)

// logIndex remembers which rows of the log belong to each live room, in place of
// an index on disk.
type logIndex struct {
	mu   sync.Mutex
	rows map[string][]int64
}

func (x *logIndex) add(roomID string, row int64) {
	x.mu.Lock()
	defer x.mu.Unlock()
	if x.rows == nil {
		x.rows = make(map[string][]int64)
	}
	x.rows[roomID] = append(x.rows[roomID], row)
}

func (x *logIndex) of(roomID string) []int64 {
	x.mu.Lock()
	defer x.mu.Unlock()
	return x.rows[roomID]
}

func (x *logIndex) forget(roomID string) {
	x.mu.Lock()
	defer x.mu.Unlock()
	delete(x.rows, roomID)
}

func (b *sqliteBackend) appendRoom(w *writer, update room.Update) error {
	if update.From == 1 && b.log.of(update.RoomID) != nil {
		return room.ErrExists
	}
	var row int64
	err := w.submit(&job{run: func(tx *tx) error {
		result, err := tx.run(`INSERT INTO log (room_id, data) VALUES (?, ?)`, update.RoomID, update.Data)
		if err == nil {
			row, err = result.LastInsertId()
		}
		return err
	}})
	if err == nil {
		b.log.add(update.RoomID, row)
	}
	return err
}

func (b *sqliteBackend) finishRoom(w *writer, ending room.Ending, archive func(*tx) error) error {
	roomID := ending.Summary.Header.ID
	rows, err := json.Marshal(b.log.of(roomID))
	if err != nil {
		return err
	}
	err = w.do(func(tx *tx) error {
		if err := archive(tx); err != nil {
			return err
		}
		_, err := tx.exec(`DELETE FROM log WHERE id IN (SELECT value FROM json_each(?))`, string(rows))
		return err
	})
	if err == nil {
		b.log.forget(roomID)
	}
	return err
}

func (b *sqliteBackend) liveRooms(ctx context.Context, r readers, _ *writer) (map[string][]byte, error) {
	rooms := make(map[string][]byte)
	return rooms, r.each(ctx, func(rows *sql.Rows) error {
		var (
			row    int64
			roomID string
			data   sql.RawBytes
		)
		if err := rows.Scan(&row, &roomID, &data); err != nil {
			return err
		}
		if rooms[roomID] == nil {
			b.log.forget(roomID)
		}
		rooms[roomID] = append(rooms[roomID], data...)
		b.log.add(roomID, row)
		return nil
	}, `SELECT id, room_id, data FROM log ORDER BY id`)
}
