package store

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEveryWritingConnectionSyncsAllTheWayToTheDrive(t *testing.T) {
	const synchronousFull = 2
	d := newSQLite(t)
	for range 2 {
		var synchronous, fullFsync int
		require.NoError(t, d.writer.do(func(tx *tx) error {
			if err := tx.queryRow(`PRAGMA synchronous`).Scan(&synchronous); err != nil {
				return err
			}
			return tx.queryRow(`PRAGMA fullfsync`).Scan(&fullFsync)
		}))
		assert.Equal(t, synchronousFull, synchronous)
		assert.Equal(t, 1, fullFsync)

		// A transaction that is lost has the writer open a new connection.
		require.Error(t, d.writer.do(func(tx *tx) error {
			_, err := tx.exec(`ROLLBACK`)
			return err
		}))
	}
}
