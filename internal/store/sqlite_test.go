package store

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/wsproto"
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

func TestARequestThatOutlivesTheStoreIsToldToTryAgain(t *testing.T) {
	s, err := Open(t.Context(), t.TempDir(), quiet)
	require.NoError(t, err)
	require.NoError(t, s.Close())
	_, err = s.Archive(t.Context(), "a")
	assert.Equal(t, wsproto.CodeRestarting, wsproto.CodeOf(err), err)
	_, err = s.PlayerByID(t.Context(), "ada")
	assert.Equal(t, wsproto.CodeRestarting, wsproto.CodeOf(err), err)
}
