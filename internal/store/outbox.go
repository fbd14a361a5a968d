package store

import "github.com/parlor/parlor/internal/lib/outbox"

// moveEntry is Move of [outbox.Config], for a table with the columns id, attempts and due_at.
func (s *Store) moveEntry(table string, from, to outbox.Entry) (bool, error) {
	var moved int64
	err := s.writer.do(func(tx *tx) (err error) {
		moved, err = tx.exec(`UPDATE `+table+` SET attempts = $1, due_at = $2 WHERE id = $3 AND attempts = $4 AND due_at = $5`,
			to.Attempts, to.DueAt.UnixMilli(), from.ID, from.Attempts, from.DueAt.UnixMilli())
		return err
	})
	return moved > 0, err
}
