//go:build e2e

package store

import (
	"context"
	"errors"
	"log/slog"
	"strconv"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/internal/testing/daemontest"
	"github.com/parlor/parlor/internal/testing/relay"
	"github.com/parlor/parlor/wsproto"
)

func openPostgres(t *testing.T, url string, clustered bool) *database {
	return newDatabase(t, func() (*Store, error) {
		return OpenPostgres(t.Context(), url, Config{Clustered: clustered, Logger: slog.New(slog.NewTextHandler(t.Output(), nil))})
	})
}

func TestPostgres(t *testing.T) {
	server := daemontest.Postgres(t)
	testStore(t, func(t *testing.T) *database { return openPostgres(t, server.NewDatabase(t), false) })
}

func TestAFormerOwnerWritesNothing(t *testing.T) {
	url, ctx := daemontest.Postgres(t).NewDatabase(t), t.Context()
	former, next := openPostgres(t, url, true), openPostgres(t, url, true)
	renew := func(d *database, term time.Duration) {
		_, err := d.Leases().Renew(ctx, term)
		require.NoError(t, err)
	}
	takeOver := func(from, to *database) {
		renew(from, -time.Second)
		require.NoError(t, to.Leases().Reap(ctx))
		renew(to, time.Hour)
		claimed, err := to.Leases().Claim(ctx, 9)
		require.NoError(t, err)
		require.Equal(t, 1, claimed)
	}
	renew(former, time.Hour)
	renew(next, time.Hour)
	first := entry("a", 1, "1")
	first.Players, first.Legal = []string{"ada"}, [][]byte{nil, []byte("[7]")}
	require.NoError(t, await(former.Append, first))
	require.ErrorIs(t, await(next.Append, first), roomlog.ErrExists)
	require.NoError(t, next.Leases().Reap(ctx))
	claimed, err := next.Leases().Claim(ctx, 9)
	require.NoError(t, err)
	assert.Zero(t, claimed, "its owner is alive")

	takeOver(former, next)
	require.ErrorIs(t, await(former.Append, entry("a", 2, "stale")), roomlog.ErrNotOwner)
	require.ErrorIs(t, await(former.Finish, won("a", "chess", "ada", "bob")), roomlog.ErrNotOwner)

	// Even once the room is its own again, what it knew before is out of date.
	takeOver(next, former)
	require.ErrorIs(t, await(former.Append, entry("a", 2, "stale")), roomlog.ErrNotOwner)
	leases, err := former.Leases().LeasesOf(ctx, "ada")
	require.NoError(t, err)
	assert.Equal(t, []roomlog.Lease{{RoomID: "a", Node: former.Leases().Node(), Mine: true, Epoch: 2, Sequence: 1, Listed: 1}}, leases)
	update, err := former.Leases().Read(ctx, "a", 1)
	require.NoError(t, err)
	assert.Equal(t, roomlog.Update{RoomID: "a", From: 1, To: 1, Data: first.Data, Legal: first.Legal}, update)

	current := entry("a", 2, "2")
	current.Epoch = 2
	require.NoError(t, await(former.Append, current))
}

func TestWritesResumeAfterPostgresRestarts(t *testing.T) {
	server := daemontest.Postgres(t)
	d := openPostgres(t, server.NewDatabase(t), false)
	require.NoError(t, await(d.Append, entry("a", 1, "1")))
	server.Stop()
	assert.Equal(t, wsproto.CodeStorageUnavailable, wsproto.CodeOf(await(d.Append, entry("a", 2, "lost"))))
	assert.Equal(t, wsproto.CodeStorageUnavailable, wsproto.CodeOf(d.Check(t.Context())))
	_, err := d.Archive(t.Context(), "a")
	assert.Equal(t, wsproto.CodeStorageUnavailable, wsproto.CodeOf(err))

	server.Start()
	require.NoError(t, await(d.Append, entry("a", 2, "2")))
	assert.Equal(t, "12", string(d.reopen()["a"]))
}

// throughRelay opens an empty database that holds the first event of room "a".
func throughRelay(t *testing.T) (*database, *relay.Relay) {
	link := relay.New(t, daemontest.Postgres(t).NewDatabase(t))
	d := openPostgres(t, link.URL, false)
	require.NoError(t, await(d.Append, entry("a", 1, "1")))
	return d, link
}

// appended is how PostgreSQL answers the statement that appends to the log.
const appended = "INSERT 0 1\x00"

// atCommitOfAppend returns an inspector that strikes the COMMIT of the next append, on its
// way in a direction. Prepared statements travel without their text, so it goes by the order.
func atCommitOfAppend(direction relay.Direction, strike func(*relay.Link)) relay.Inspector {
	var writer atomic.Pointer[relay.Link]
	notice := relay.Once(relay.ToClient, appended, writer.Store)
	strikeNext := relay.Once(direction, "", strike)
	return func(link *relay.Link, travels relay.Direction, data []byte) {
		if link == writer.Load() {
			strikeNext(link, travels, data)
		}
		notice(link, travels, data)
	}
}

func TestALostConnectionIsReportedAsWhatReallyHappened(t *testing.T) {
	d, link := throughRelay(t)
	link.Inspect(atCommitOfAppend(relay.ToClient, (*relay.Link).Cut))
	require.NoError(t, await(d.Append, entry("a", 2, "2")), "it was committed, though the answer was lost")
	assert.False(t, d.writer.outages.LastEnd().IsZero(), "the connection was cut")

	link.Inspect(atCommitOfAppend(relay.ToServer, (*relay.Link).Cut))
	require.ErrorIs(t, await(d.Append, entry("a", 3, "lost")), roomlog.ErrNotSaved)

	link.Inspect(relay.Once(relay.ToClient, appended, (*relay.Link).Cut))
	require.ErrorIs(t, await(d.Append, entry("a", 3, "lost")), roomlog.ErrNotSaved)
	assert.Equal(t, "12", string(d.reopen()["a"]))
}

func TestALostCommitIsNotTakenForSavedWhenTheNextConnectionIsLostToo(t *testing.T) {
	d, link := throughRelay(t)
	for _, statement := range []string{"pg_terminate_backend", "INSERT INTO writers", "SELECT commits", "DELETE FROM writers"} {
		link.Inspect(atCommitOfAppend(relay.ToServer, func(writer *relay.Link) {
			link.Inspect(relay.Once(relay.ToServer, statement, (*relay.Link).Cut))
			writer.Cut()
		}))
		err := await(d.Append, entry("a", 2, "lost"))
		assert.Equal(t, wsproto.CodeStorageUnavailable, wsproto.CodeOf(err), statement)
	}
	assert.Equal(t, "1", string(d.reopen()["a"]))
}

func TestACommitThatCannotBeLookedUpHasAnUnknownOutcome(t *testing.T) {
	d, link := throughRelay(t)
	link.Inspect(atCommitOfAppend(relay.ToClient, func(writer *relay.Link) {
		link.Inspect(relay.Whenever(relay.ToServer, daemontest.WriterGreeting, (*relay.Link).Cut))
		writer.Cut()
	}))
	require.ErrorIs(t, await(d.Append, entry("a", 2, "2")), roomlog.ErrMaybeSaved)
	link.Inspect(nil)
	assert.Equal(t, "12", string(d.reopen()["a"]))
}

func TestACommitThatArrivesAfterItsRefusalHasNoEffect(t *testing.T) {
	d, link := throughRelay(t)
	heal := make(chan func(), 1)
	link.Inspect(atCommitOfAppend(relay.ToServer, func(writer *relay.Link) { heal <- writer.Stall() }))
	require.ErrorIs(t, await(d.Append, entry("a", 2, "late")), roomlog.ErrNotSaved)
	(<-heal)()
	require.NoError(t, await(d.Append, entry("a", 2, "2")))
	assert.Equal(t, "12", string(d.reopen()["a"]))
}

func TestACopyIntoASilentDatabaseEndsAndCopiesNothing(t *testing.T) {
	from, link := newSQLite(t), relay.New(t, daemontest.Postgres(t).NewDatabase(t))
	from.register("ada", "bob")
	to := openPostgres(t, link.URL, false)
	link.Inspect(relay.Once(relay.ToServer, "Name of bob", func(copying *relay.Link) { copying.Stall() }))
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	defer cancel()
	_, err := from.CopyTo(ctx, to.Store, nil)
	require.NoError(t, ctx.Err(), "it gave up by itself")
	require.ErrorContains(t, err, "nothing was copied")

	copied, err := from.CopyTo(t.Context(), to.Store, nil)
	require.NoError(t, err)
	assert.Equal(t, Copied{Players: 2}, copied)
}

func TestARefusedAppendLeavesTheOthersOfItsBatchWritten(t *testing.T) {
	d := openPostgres(t, daemontest.Postgres(t).NewDatabase(t), false)
	for _, id := range []string{"a", "b", "c"} {
		require.NoError(t, await(d.Append, entry(id, 1, "1")))
	}
	// While this job holds the writer up, the appends gather into one batch.
	running, gathered := make(chan struct{}), make(chan struct{})
	d.writer.submit(job{done: func(error) {}, run: func(*tx) error {
		close(running)
		<-gathered
		return nil
	}})
	<-running
	answers := make(chan error, 5)
	for _, update := range []roomlog.Update{entry("a", 2, "2"), entry("b", 3, "gap"), entry("c", 2, "3"), entry("none", 2, "2"), entry("c", 9, "again")} {
		d.Append(update, func(err error) { answers <- err })
	}
	close(gathered)
	for _, want := range []error{nil, roomlog.ErrNotOwner, nil, roomlog.ErrNotOwner, roomlog.ErrNotOwner} {
		assert.Equal(t, want, <-answers)
	}
	assert.Equal(t, map[string][]byte{"a": []byte("12"), "b": []byte("1"), "c": []byte("13")}, d.reopen())
}

func TestWritingARoomDoesNotScanTheOtherRooms(t *testing.T) {
	d := openPostgres(t, daemontest.Postgres(t).NewDatabase(t), true)
	seating := func(roomID string, sequence int) roomlog.Update {
		update := entry(roomID, sequence, "data")
		update.Players, update.Listing = []string{"ada"}, &roomlog.Listing{Counted: []string{"ada"}}
		return update
	}
	const rooms = 100
	for i := range rooms {
		require.NoError(t, await(d.Append, seating(strconv.Itoa(i), 1)))
		require.NoError(t, await(d.Append, seating(strconv.Itoa(i), 2)))
	}
	var before, after int
	require.NoError(t, d.writer.do(func(tx *tx) error {
		const scanned = `SELECT sum(seq_tup_read) FROM pg_stat_xact_user_tables`
		batch := []job{{update: new(seating("new", 1))}, {update: new(seating("0", 3))}}
		return errors.Join(
			tx.queryRow(scanned).Scan(&before), d.backend.(*postgresBackend).appendTogether(tx, batch),
			tx.queryRow(scanned).Scan(&after), batch[0].err, batch[1].err)
	}))
	assert.Less(t, after-before, rooms/2)
}
