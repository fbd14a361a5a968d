package store

import (
	"context"
	"database/sql"
	"encoding/binary"
	"errors"
	"slices"
	"sync"

	"github.com/klauspost/compress/s2"

	"github.com/parlor/parlor/internal/roomlog"
)

// SQLite keeps live rooms in one queue of rows, a row for each commit, so that a
// move costs a copy rather than an insert. A row is a run of entries, compressed:
//
//	entry = len(roomID) roomID from len(data) data
//
// with numbers as unsigned varints. An entry with no data marks its room's end.
//
// Rows leave only from the front. What a row holds for rooms that are still live
// goes to the back again, so a room's end is always the last of it to leave.

// logSlack is how far the log may exceed twice the size of its live rooms.
const logSlack = 1 << 20

type logEntry struct {
	roomID string
	from   int
	data   []byte
	// beforeStart marks the entry of a room whose match had not started. It is not stored.
	beforeStart bool
}

func (e logEntry) appendTo(row []byte) []byte {
	row = append(binary.AppendUvarint(row, uint64(len(e.roomID))), e.roomID...)
	row = binary.AppendUvarint(row, uint64(e.from))
	return append(binary.AppendUvarint(row, uint64(len(e.data))), e.data...)
}

var errDamagedRow = errors.New("a row of the log is damaged")

// decodeRow also returns the row's size without compression.
func decodeRow(compressed []byte) (entries []logEntry, size int, err error) {
	row, err := s2.Decode(nil, compressed)
	if err != nil {
		return nil, 0, errDamagedRow
	}
	size = len(row)
	number := func() uint64 {
		n, width := binary.Uvarint(row)
		if width <= 0 {
			err, width = errDamagedRow, len(row)
		}
		row = row[width:]
		return n
	}
	bytes := func() (b []byte) {
		n := number()
		if n > uint64(len(row)) {
			err = errDamagedRow
		} else {
			b, row = row[:n], row[n:]
		}
		return b
	}
	for len(row) > 0 && err == nil {
		entries = append(entries, logEntry{roomID: string(bytes()), from: int(number()), data: bytes()})
	}
	if err != nil {
		return nil, size, err
	}
	return entries, size, nil
}

// sqliteLog is what the writer knows of the log. Sizes are without compression.
type sqliteLog struct {
	slack int

	mu sync.Mutex
	// live is nil until the log has been read. Until then no row may leave.
	live                map[string]int // by room
	liveSize, totalSize int
	// lastFrom is where each live room's newest entry begins. Only holdWaitingRoom needs it,
	// so it is not kept up once a match has started.
	lastFrom map[string]int

	// The remaining fields belong to the open transaction.
	entries         []logEntry
	growth          int
	row, compressed []byte
}

func (b *sqliteBackend) appendJob(update roomlog.Update) job {
	return job{run: func(*tx) error { return b.appendRoom(update) }}
}

func (b *sqliteBackend) appendRoom(update roomlog.Update) error {
	if update.From == 1 && b.log.isLive(update.RoomID) {
		return roomlog.ErrExists
	}
	b.log.entries = append(b.log.entries, logEntry{update.RoomID, update.From, update.Data, update.Players != nil})
	return nil
}

func (b *sqliteBackend) finishRoom(_ *tx, ending roomlog.Ending, archive func() error) error {
	err := archive()
	if err == nil {
		b.log.entries = append(b.log.entries, logEntry{roomID: ending.Summary.RoomID})
	}
	return err
}

// holdWaitingRoom needs no lock on the room, because there is only one writer.
func (b *sqliteBackend) holdWaitingRoom(_ *tx, roomID string, sequence int) (unchanged bool, err error) {
	l := &b.log
	if slices.ContainsFunc(l.entries, func(e logEntry) bool { return e.roomID == roomID }) {
		return false, nil
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.live[roomID] > 0 && l.lastFrom[roomID] <= sequence, nil
}

func (l *sqliteLog) isLive(roomID string) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.live[roomID] > 0
}

func (l *sqliteLog) overgrown() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.live != nil && l.totalSize > 2*l.liveSize+l.slack
}

func (l *sqliteLog) begin() {
	clear(l.entries)
	l.entries, l.growth, l.row = l.entries[:0], 0, l.row[:0]
}

// write adds the transaction's entries as one row.
func (l *sqliteLog) write(tx *tx) error {
	if len(l.entries) == 0 {
		return nil
	}
	for _, e := range l.entries {
		l.row = e.appendTo(l.row)
	}
	// Old rows are recycled until twice as much has left as this commit adds, so that
	// an overgrown log shrinks.
	for quota := 2 * len(l.row); quota > -l.growth && l.overgrown(); {
		err := l.recycleOldest(tx)
		if errors.Is(err, sql.ErrNoRows) {
			break
		}
		if err != nil {
			return err
		}
	}
	l.growth += len(l.row)
	l.compressed = s2.Encode(l.compressed[:cap(l.compressed)], l.row)
	_, err := tx.exec(`INSERT INTO log (data) VALUES (?)`, l.compressed)
	return err
}

func (l *sqliteLog) recycleOldest(tx *tx) error {
	var oldest []byte
	if err := tx.queryRow(`DELETE FROM log WHERE id = (SELECT min(id) FROM log) RETURNING data`).Scan(&oldest); err != nil {
		return err
	}
	entries, size, _ := decodeRow(oldest) // damage was reported at the start
	l.growth -= size
	for _, e := range entries {
		if l.isLive(e.roomID) {
			l.row = e.appendTo(l.row)
		}
	}
	return nil
}

// committed updates the sizes once the transaction has been committed.
func (l *sqliteLog) committed() {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.live == nil {
		return
	}
	l.totalSize += l.growth
	for _, e := range l.entries {
		if e.beforeStart {
			l.lastFrom[e.roomID] = e.from
		}
		if len(e.data) > 0 {
			l.live[e.roomID] += len(e.data)
			l.liveSize += len(e.data)
		} else {
			l.liveSize -= l.live[e.roomID]
			delete(l.live, e.roomID)
			delete(l.lastFrom, e.roomID)
		}
	}
}

func (b *sqliteBackend) liveRooms(ctx context.Context, r readers, w *writer) (map[string][]byte, error) {
	byRoom, total := make(map[string][]logEntry), 0
	err := r.each(ctx, func(rows *sql.Rows) error {
		var row sql.RawBytes
		if err := rows.Scan(&row); err != nil {
			return err
		}
		entries, size, err := decodeRow(row)
		total += size
		if err != nil {
			w.logger.Error("skipping part of the log; the matches that it held will be aborted", "error", err)
		}
		for _, e := range entries {
			byRoom[e.roomID] = append(byRoom[e.roomID], e)
		}
		return nil
	}, `SELECT data FROM log`)
	if err != nil {
		return nil, err
	}

	rooms := make(map[string][]byte)
	l := &b.log
	l.mu.Lock()
	defer l.mu.Unlock()
	l.live, l.lastFrom, l.liveSize, l.totalSize = make(map[string]int), make(map[string]int), 0, total
	for roomID, entries := range byRoom {
		if slices.ContainsFunc(entries, func(e logEntry) bool { return len(e.data) == 0 }) {
			continue
		}
		slices.SortFunc(entries, func(a, b logEntry) int { return a.from - b.from })
		parts := make([][]byte, len(entries))
		for i, e := range entries {
			parts[i] = e.data
		}
		rooms[roomID] = slices.Concat(parts...)
		l.live[roomID], l.lastFrom[roomID] = len(rooms[roomID]), entries[len(entries)-1].from
		l.liveSize += len(rooms[roomID])
	}
	return rooms, nil
}
