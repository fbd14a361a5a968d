package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"sync"

	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

var _ room.Log = (*Store)(nil)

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

// asJSON returns the room's rows as an array for json_each.
func (x *logIndex) asJSON(roomID string) ([]byte, error) {
	x.mu.Lock()
	rows := x.rows[roomID]
	x.mu.Unlock()
	return json.Marshal(rows)
}

func (x *logIndex) forget(roomID string) {
	x.mu.Lock()
	defer x.mu.Unlock()
	delete(x.rows, roomID)
}

// Append implements [room.Log].
func (s *Store) Append(roomID string, data []byte) error {
	var row int64
	err := s.writer.submit(&job{run: func(tx *tx) error {
		stmt, err := tx.prepare(`INSERT INTO log (room_id, data) VALUES (?, ?)`)
		if err != nil {
			return err
		}
		result, err := stmt.ExecContext(context.Background(), roomID, data)
		if err == nil {
			row, err = result.LastInsertId()
		}
		return err
	}})
	if err == nil {
		s.log.add(roomID, row)
	}
	return err
}

// Finish implements [room.Log].
func (s *Store) Finish(summary room.Summary, head []byte, tail func([]wsproto.RatingChange) []byte) error {
	rows, err := s.log.asJSON(summary.Header.ID)
	if err != nil {
		return err
	}
	// The bulk is compressed here, where it holds up no other room.
	archive := s.compressor.EncodeAll(head, nil)
	err = s.writer.do(func(tx *tx) error {
		ratings, err := settleRatings(tx, summary)
		if err != nil {
			return err
		}
		if err := insertMatch(tx, summary, ratings, s.compressor.EncodeAll(tail(ratings), archive)); err != nil {
			return err
		}
		_, err = tx.exec(`DELETE FROM log WHERE id IN (SELECT value FROM json_each($1))`, string(rows))
		return err
	})
	if err == nil {
		s.log.forget(summary.Header.ID)
	}
	return err
}

// Live implements [room.Log]. It must be called before any room is written.
func (s *Store) Live(ctx context.Context) (map[string][]byte, error) {
	rows, err := s.readers.QueryContext(ctx, `SELECT id, room_id, data FROM log ORDER BY id`)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	rooms := make(map[string][]byte)
	for rows.Next() {
		var (
			row    int64
			roomID string
			data   sql.RawBytes
		)
		if err := rows.Scan(&row, &roomID, &data); err != nil {
			return nil, err
		}
		if rooms[roomID] == nil {
			s.log.forget(roomID)
		}
		rooms[roomID] = append(rooms[roomID], data...)
		s.log.add(roomID, row)
	}
	return rooms, rows.Err()
}

// Archive implements [room.Log].
func (s *Store) Archive(ctx context.Context, roomID string) ([]byte, error) {
	var archive []byte
	err := s.readers.QueryRowContext(ctx, `SELECT archive FROM matches WHERE id = $1`, roomID).Scan(&archive)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, room.ErrNoArchive
	}
	if err != nil {
		return nil, err
	}
	return s.decompressor.DecodeAll(archive, nil)
}
