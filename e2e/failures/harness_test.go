//go:build e2e

// Package failures_test puts a real process, over TCP and on the real clock, through
// the mishaps that other packages stage in memory with a clock of their own.
package failures_test

import (
	"net/http"
	"regexp"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestMain(m *testing.M) { parlortest.Main(m, parlortest.Puppet) }

type (
	object = parlortest.Object
	pull   = parlortest.Pull
)

// unhurried keeps a slow machine from deciding a match.
var unhurried = object{"turnSec": 3600, "readySec": 3600}

func pair(server *parlortest.Server, gameID string, options object) parlortest.Room {
	return parlortest.NewRoom(gameID, options, server.Register("ada"), server.Register("bob"))
}

// joined returns a player's socket that has had its snapshot.
func joined(player *parlortest.Client, room parlortest.Room) *parlortest.Socket {
	socket := player.Dial()
	socket.Send(room.Frame("join_room"))
	socket.Until("room_state")
	return socket
}

// watching returns a spectator's socket that has had its snapshot, and gets the
// events after a sequence.
func watching(server *parlortest.Server, room parlortest.Room, since int) *parlortest.Socket {
	socket := server.Stranger().DialPath("/ws/watch")
	socket.Send(room.Frame("watch_room", "sinceSeq", since))
	socket.Until("room_state")
	return socket
}

// metric is 0 for a counter that has yet to count.
func metric(server *parlortest.Server, name string) float64 {
	line := regexp.MustCompile(`(?m)^` + regexp.QuoteMeta(name) + ` (.+)$`)
	found := line.FindStringSubmatch(string(server.Admin().Get("/metrics").Want(http.StatusOK)))
	if found == nil {
		return 0
	}
	value, _ := strconv.ParseFloat(found[1], 64)
	return value
}

func await(t *testing.T, what string, holds func() bool) {
	t.Helper()
	require.Eventually(t, holds, time.Minute, 50*time.Millisecond, what)
}
