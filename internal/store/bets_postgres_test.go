//go:build e2e

package store

import (
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/service/betting"
	"github.com/parlor/parlor/internal/testing/daemontest"
)

func TestABetIsNotPlacedWhileAnotherNodeCommitsToItsRoom(t *testing.T) {
	url, ctx := daemontest.Postgres(t).NewDatabase(t), t.Context()
	d := openPostgres(t, url, true)
	require.NoError(t, await(d.Append, entryBeforeStart("room", 1)))
	owner, err := pgx.Connect(ctx, url)
	require.NoError(t, err)
	defer owner.Close(ctx)

	_, err = owner.Exec(ctx, `BEGIN; UPDATE leases SET seq = 2`)
	require.NoError(t, err)
	require.ErrorIs(t, d.bet("room", "bet", 1), betting.ErrRoomChanged)
	_, err = owner.Exec(ctx, `ROLLBACK`)
	require.NoError(t, err)
	require.NoError(t, d.bet("room", "bet", 1))
}
