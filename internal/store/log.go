package store

import (
	"context"
	"database/sql"
	"errors"

	"github.com/parlor/parlor/internal/roomlog"
)

var _ roomlog.Log = (*Store)(nil)

// Append implements [roomlog.Log].
func (s *Store) Append(update roomlog.Update, done func(error)) {
	appending := s.backend.appendJob(update)
	appending.done = done
	s.writer.submit(appending)
}

// Finish implements [roomlog.Log].
func (s *Store) Finish(ending roomlog.Ending, done func(error)) {
	archive := s.compressArchive(ending.Head)
	s.writer.submit(job{tables: true, locks: resultLocks(ending.Summary), done: done, run: func(tx *tx) error {
		return s.backend.finishRoom(tx, ending, func() error {
			ratings, err := settleRatings(tx, ending.Summary)
			if err != nil {
				return err
			}
			return s.insertMatch(tx, ending.Summary, ratings, archive(ending.Tail(ratings)))
		})
	}})
}

// smallArchive is the size below which a match is compressed in one piece, which is
// quicker and gives fewer bytes.
const smallArchive = 16 << 10

// compressArchive returns a function for the writer to finish an archive with. A
// large head is compressed at once, where it holds up no other room.
func (s *Store) compressArchive(head []byte) func(tail []byte) []byte {
	var compressed []byte
	if len(head) >= smallArchive {
		compressed, head = s.compressor.EncodeAll(head, nil), nil
	}
	return func(tail []byte) []byte {
		s.plain = append(append(s.plain[:0], head...), tail...)
		s.packed = s.compressor.EncodeAll(s.plain, append(s.packed[:0], compressed...))
		return s.packed
	}
}

// Live implements [roomlog.Log]. It must be called before any room is written.
func (s *Store) Live(ctx context.Context) (map[string][]byte, error) {
	rooms, err := s.backend.liveRooms(ctx, s.readers, s.writer)
	return rooms, annotate("reading the live rooms", err)
}

// Archive implements [roomlog.Log].
func (s *Store) Archive(ctx context.Context, roomID string) ([]byte, error) {
	var archive []byte
	err := s.readers.QueryRowContext(ctx, `SELECT archive FROM matches WHERE id = $1`, roomID).Scan(&archive)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, roomlog.ErrNotStored
	}
	if err != nil {
		return nil, annotate("reading a finished match", err)
	}
	archive, err = s.decompressor.DecodeAll(archive, nil)
	return archive, annotate("decompressing a finished match", err)
}
