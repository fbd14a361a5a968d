//go:build e2e

package store

import (
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/cluster/sighting"
	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/internal/testing/daemontest"
)

const refusedAsEarlier = "a later release of parlor has upgraded this database"

// session connects under a name, and returns a function that runs statements.
func session(t *testing.T, url, name string) func(statements string, args ...any) error {
	conn, err := pgx.Connect(t.Context(), url+"&application_name="+name)
	require.NoError(t, err)
	t.Cleanup(func() { _ = conn.PgConn().Conn().Close() })
	return func(statements string, args ...any) error {
		_, err := conn.Exec(t.Context(), statements, args...)
		return err
	}
}

func TestReleasesDoNotShareADatabase(t *testing.T) {
	server := daemontest.Postgres(t)
	for name, test := range map[string]func(*testing.T, string){
		"an upgrade waits until the earlier release has stopped": testUpgradeBesideEarlierRelease,
		"a node writes nothing after a later release's upgrade":  testWritesAfterLaterUpgrade,
	} {
		t.Run(name, func(t *testing.T) { test(t, server.NewDatabase(t)) })
	}
}

func testUpgradeBesideEarlierRelease(t *testing.T, url string) {
	// These are the statements with which a node of the first two releases joins.
	const (
		takePresence = `SELECT pg_advisory_lock_shared(x'7061726c0001'::bigint)`
		openWriter   = `INSERT INTO writers (id, node, commits) VALUES (random()::text, 'old', 0)`
		renew        = `INSERT INTO nodes (id, expires_at) VALUES ('old', now()) ON CONFLICT (id) DO UPDATE SET expires_at = now()`
	)
	first, err := OpenPostgres(t.Context(), url, quiet)
	require.NoError(t, err)
	require.NoError(t, first.Close())
	old := session(t, url, "parlor%20old")
	require.NoError(t, old(`DROP FUNCTION refuse_earlier_release CASCADE; DELETE FROM goose_postgres_version WHERE version_id = 3`))
	require.NoError(t, old(takePresence))

	_, err = OpenPostgres(t.Context(), url, Config{Clustered: true})
	require.ErrorContains(t, err, "stop every node or server of that release")
	require.NoError(t, old(openWriter), "nothing was migrated")
	require.NoError(t, old(renew))

	// It is paused, and PostgreSQL ends its writer's session.
	require.NoError(t, old(`SELECT pg_advisory_unlock_all()`))
	openPostgres(t, url, true)
	require.ErrorContains(t, old(openWriter), refusedAsEarlier)
	require.ErrorContains(t, old(renew), refusedAsEarlier)
	require.ErrorContains(t, old(`UPDATE leases SET node = 'old'`), refusedAsEarlier)
	assert.NoError(t, session(t, url, "psql")(`DELETE FROM nodes`), "an operator may still write")
}

func testWritesAfterLaterUpgrade(t *testing.T, url string) {
	d, ctx := openPostgres(t, url, true), t.Context()
	leases := d.Leases()
	_, err := leases.Renew(ctx, time.Hour)
	require.NoError(t, err)
	require.NoError(t, await(d.Append, entry("a", 1, "1")))

	// The node loses its writer's session, and meanwhile a later release migrates.
	later := session(t, url, "later")
	require.NoError(t, later(`INSERT INTO goose_db_version (version_id, is_applied) SELECT max(version_id) + 1, true FROM goose_db_version`))
	require.NoError(t, later(`SELECT pg_terminate_backend(pid, 5000) FROM pg_locks WHERE (classid::bigint << 32 | objid::bigint) = $1`, presenceLock))
	require.NoError(t, later(`INSERT INTO leases (room_id, node, epoch, seq, listed) VALUES ('orphan', 'gone', 0, 0, 0)`))

	require.ErrorIs(t, await(d.Append, entry("a", 2, "2")), roomlog.ErrNotSaved)
	_, renewing := leases.Renew(ctx, time.Hour)
	_, claiming := leases.Claim(ctx, 9)
	_, listing := countRows(ctx, d.readers, upsertListings, listingArgs(nil)...)
	for what, err := range map[string]error{
		"renewing": renewing, "claiming": claiming, "listing": listing, "reaping": leases.Reap(ctx), "resigning": leases.Resign(ctx),
		"reporting":  d.ReportSightings(ctx, leases.Node(), time.Now(), []sighting.Sighting{{Subject: "ada"}}),
		"forgetting": d.ForgetSightings(ctx, time.Now()),
	} {
		assert.ErrorContains(t, err, refusedAsEarlier, what)
	}
	_, err = OpenPostgres(ctx, url, Config{Clustered: true})
	assert.ErrorContains(t, err, "upgrade parlor")
}
