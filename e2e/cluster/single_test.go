//go:build e2e

package cluster_test

import (
	"net/http"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/daemontest"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

// These tests are of a single server on PostgreSQL. They mostly wait, so they run side by side.

func TestATurnInWhichPostgresWasDownGetsItsTimeAgain(t *testing.T) {
	t.Parallel()
	postgres := daemontest.Postgres(t)
	server := startSingle(t, postgres.NewDatabase(t))
	room := server.ticTacToe(6)
	watcher := watch(server.Server, room.ID)
	room.Start()

	postgres.Stop()
	room.Act(0, object{"position": 4}).Refused(http.StatusServiceUnavailable, "STORAGE_UNAVAILABLE", "try again")
	for _, path := range []string{"/players/ada", "/matches/gone", "/matches?player=ada", "/leagues/gone", "/preview.png?player=ada"} {
		page := server.Stranger().Get(path)
		assert.Equal(t, http.StatusServiceUnavailable, page.Status, path)
		assert.Equal(t, "5", page.Header.Get("Retry-After"), path)
	}
	postgres.Start()
	watcher.Until("turn_started")
	require.Equal(t, "clock_reset", watcher.Read().Text("type"))
	insist(t, room, 0, 4).Want(http.StatusOK)
}

func TestASilentWritingConnectionIsReplaced(t *testing.T) {
	t.Parallel()
	server := startSingle(t, daemontest.Postgres(t).NewDatabase(t))
	room := server.ticTacToe(ample).Start()
	socket, silent := server.joined(room, 0), server.writer.Load()

	defer silent.Stall()()
	socket.Send(room.Frame("play_action", "position", 4, "actionId", "4"))
	eventually(t, func() bool { return !server.isReady() })
	eventually(t, server.isReady)
	insist(t, room, 0, 4).Want(http.StatusOK)
	assert.NotSame(t, silent, server.writer.Load())
}

func TestAServerTakesItsLockBackFromItsOwnOldSession(t *testing.T) {
	t.Parallel()
	server := startSingle(t, daemontest.Postgres(t).NewDatabase(t))
	room := server.ticTacToe(ample).Start()
	server.writer.Load().CloseClientSide()
	insist(t, room, 0, 4).Want(http.StatusOK)
	server.Stop()
	assert.NotContains(t, server.Log(), "another parlor process")
}

func TestAServerStartsAgainThoughPostgresNeverHeardThatItDied(t *testing.T) {
	t.Parallel()
	server := startSingle(t, daemontest.Postgres(t).NewDatabase(t))
	room := server.ticTacToe(ample).Start()
	for _, link := range server.postgres.Links() {
		link.Stall()
	}
	server.Kill()
	server.Restart()
	room.Play(4)
}

func TestAServerThatWasReplacedWhilePausedWritesNothingUntilItIsAloneAgain(t *testing.T) {
	t.Parallel()
	database := daemontest.Postgres(t).NewDatabase(t)
	first := startSingle(t, database)
	room := first.ticTacToe(ample).Start()
	require.NoError(t, first.Process().Signal(syscall.SIGSTOP))
	wake := func() { _ = first.Process().Signal(syscall.SIGCONT) }
	defer wake()

	second := parlortest.StartProcess(t, "--database", database)
	via(second, room.Players[0]).Post(room.Path("/actions"), object{"position": 4}).Want(http.StatusOK)
	wake()
	eventually(t, func() bool { return !first.isReady() })
	first.Stranger().Post("/api/players", object{"name": "cyd"}).Want(http.StatusServiceUnavailable)

	second.Stop()
	eventually(t, func() bool { return room.State().Text("nextTurnPlayerId") == room.Players[1].ID })
	insist(t, room, 1, 0).Want(http.StatusOK)
	assert.Equal(t, 2, strings.Count(strings.Join(typesIn(room), " "), "action_applied"))
}

func TestAServerThatCannotReadItsLeasesIsNotReady(t *testing.T) {
	t.Parallel()
	database := daemontest.Postgres(t).NewDatabase(t)
	server := startSingle(t, database)
	conn, err := pgx.Connect(t.Context(), database)
	require.NoError(t, err)
	_, err = conn.Exec(t.Context(), "BEGIN; LOCK TABLE leases")
	require.NoError(t, err)
	eventually(t, func() bool { return !server.isReady() })
	require.NoError(t, conn.Close(t.Context()))
	eventually(t, server.isReady)
}

func TestRequestsThatWaitForPostgresAtSIGTERMAreToldToTryAgain(t *testing.T) {
	t.Parallel()
	server := startSingle(t, daemontest.Postgres(t).NewDatabase(t))
	room := server.ticTacToe(ample).Start()
	server.postgres.Stall()
	// A writer that is only connecting does not hold up the closing of the store.
	server.writer.Load().CloseClientSide()

	// The requests outnumber the connections, so some still wait for one when the store closes.
	var requests sync.WaitGroup
	for range 30 {
		requests.Go(func() {
			for {
				response, err := server.HTTP.Get(server.URL + room.Path("?token="+room.Players[0].Token))
				if err != nil {
					return
				}
				_ = response.Body.Close()
				assert.Equal(t, http.StatusServiceUnavailable, response.StatusCode)
			}
		})
	}
	eventually(t, func() bool { return !server.isReady() })
	server.Stop()
	requests.Wait()
}
