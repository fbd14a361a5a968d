//go:build e2e

package store

import (
	"bytes"
	"io"
	"log/slog"
	"net"
	"net/url"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/internal/testing/daemontest"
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
	takeOver := func(from, to *database) {
		require.NoError(t, from.Leases().Renew(ctx, -time.Second))
		require.NoError(t, to.Leases().Reap(ctx))
		require.NoError(t, to.Leases().Renew(ctx, time.Hour))
		claimed, err := to.Leases().Claim(ctx, 9)
		require.NoError(t, err)
		require.Equal(t, 1, claimed)
	}
	require.NoError(t, former.Leases().Renew(ctx, time.Hour))
	require.NoError(t, next.Leases().Renew(ctx, time.Hour))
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
	assert.Equal(t, []roomlog.Lease{{RoomID: "a", Mine: true, Epoch: 2, Sequence: 1, Listed: 1}}, leases)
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

// cutter relays connections to PostgreSQL. Once armed, it cuts one at the point
// where the given bytes were to reach the client.
type cutter struct {
	client net.Conn
	armed  *atomic.Pointer[string]
}

func (c cutter) Write(p []byte) (int, error) {
	if text := c.armed.Load(); text != nil && bytes.Contains(p, []byte(*text)) && c.armed.CompareAndSwap(text, nil) {
		return 0, io.ErrClosedPipe
	}
	return c.client.Write(p)
}

func throughCutter(t *testing.T, database string, armed *atomic.Pointer[string]) string {
	target, err := url.Parse(database)
	require.NoError(t, err)
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	go func(host string) {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			server, err := new(net.Dialer).DialContext(t.Context(), "tcp", host)
			if err != nil {
				_ = client.Close()
				continue
			}
			relay := func(to io.Writer, from io.Reader) {
				_, _ = io.Copy(to, from)
				_, _ = client.Close(), server.Close()
			}
			go relay(server, client)
			go relay(cutter{client, armed}, server)
		}
	}(target.Host)
	target.Host = listener.Addr().String()
	return target.String()
}

func TestALostConnectionIsReportedAsWhatReallyHappened(t *testing.T) {
	var armed atomic.Pointer[string]
	d := openPostgres(t, throughCutter(t, daemontest.Postgres(t).NewDatabase(t), &armed), false)
	require.NoError(t, await(d.Append, entry("a", 1, "1")))

	armed.Store(new("COMMIT\x00"))
	require.NoError(t, await(d.Append, entry("a", 2, "2")), "it was committed, though the answer was lost")
	require.Nil(t, armed.Load())
	require.NoError(t, await(d.Append, entry("a", 3, "3")))

	armed.Store(new("INSERT 0 1\x00"))
	assert.Equal(t, wsproto.CodeStorageUnavailable, wsproto.CodeOf(await(d.Append, entry("a", 4, "lost"))))
	assert.Equal(t, "123", string(d.reopen()["a"]))
}
