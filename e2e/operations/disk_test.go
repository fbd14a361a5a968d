//go:build e2e && linux

// Package operations_test puts a real process under a full disk and under floods.
package operations_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestMain(m *testing.M) { parlortest.Main(m, parlortest.Puppet) }

type object = parlortest.Object

// limitFileSize has the kernel fail each write of the server's beyond that offset.
func limitFileSize(t *testing.T, server *parlortest.Server, size uint64) {
	limit := unix.Rlimit{Cur: size, Max: unix.RLIM_INFINITY}
	require.NoError(t, unix.Prlimit(server.Process().Pid, unix.RLIMIT_FSIZE, &limit, nil))
}

func TestAFullDiskRefusesActionsAndCostsNoMoveAndNoTime(t *testing.T) {
	server := parlortest.StartProcess(t)
	ada, bob := server.Register("ada"), server.Register("bob")
	busy := parlortest.NewRoom("puppet", object{"turnSec": 3600}, ada, bob).Start()
	watcher := server.Stranger().DialPath("/ws/watch")
	watcher.Send(busy.Frame("watch_room", "sinceSeq", 0))
	watcher.Until("room_state")

	// The disk fills in the middle of some commit.
	limitFileSize(t, server, 1<<20+777)
	moves := 0
	for busy.Act(moves%2, object{}).Status == http.StatusOK {
		moves++
		require.Less(t, moves, 5000, "the disk never filled")
	}
	require.Positive(t, moves)
	limitFileSize(t, server, unix.RLIM_INFINITY)
	timed := parlortest.NewRoom("tic_tac_toe", object{"turnSec": 3}, ada, bob).Start()
	limitFileSize(t, server, 0)

	deadline := timed.State().Get("deadline").Time()
	for ticker := time.NewTicker(250 * time.Millisecond); time.Since(deadline) < 2*time.Second; <-ticker.C {
		// SQLite reports this limit as an I/O error, after which a commit may have been written.
		busy.Act(moves%2, object{}).Refused(http.StatusServiceUnavailable, "STORAGE_UNAVAILABLE", "the outcome is unknown")
		server.Stranger().Get("/readyz").Want(http.StatusServiceUnavailable)
		server.Stranger().Get("/healthz").Want(http.StatusOK)
		require.Equal(t, "active", timed.State().Text("status"))
	}
	server.Stranger().Post("/api/players", object{"name": "cyd"}).Want(http.StatusServiceUnavailable)

	limitFileSize(t, server, unix.RLIM_INFINITY)
	server.Stranger().Get("/readyz").Want(http.StatusOK)
	ada.Stream(timed.Path("/events")).Until("clock_reset")
	assert.Equal(t, "three_in_a_row", timed.Play(0, 3, 1, 4, 2).State().Text("result.reason"))
	server.Register("cyd")
	busy.Act(moves%2, parlortest.Pull{End: "win"}).Want(http.StatusOK)
	assert.Equal(t, moves+1, watcher.Until("match_result").Int("payload.state.moves"))

	server.Kill()
	assert.Contains(t, server.Log(), "cannot write to the database")
	server.Restart()
	assert.Equal(t, parlortest.Events(watcher.Seen), parlortest.Events(busy.Stored(server.Stranger())))
}
