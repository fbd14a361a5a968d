//go:build e2e

package plugins_test

import (
	"net/http"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

const hostileScript = `defineGame({
  id: "hostile", start: () => ({}), turn: () => 0, view: () => ({}),
  legal: () => ["win", "loop", "hoard"].map((deed) => ({ do: deed })),
  apply(state, step, seat, action) {
    if (action.do === "loop") Array.prototype.indexOf.call({ length: 2 ** 50 }, 1);
    if (action.do === "hoard") for (const all = []; ; ) all.push(new ArrayBuffer(1e6));
    step.win(seat);
  },
});`

// The limit is out of reach, so all of this happens while the scripts are stuck in a built-in function.
func TestOtherRoomsPlayOnWhileScriptsLoop(t *testing.T) {
	t.Setenv("GOMAXPROCS", "1")
	file := filepath.Join(t.TempDir(), "hostile.js")
	require.NoError(t, os.WriteFile(file, []byte(hostileScript), 0o600))
	server := parlortest.StartProcess(t, "--plugin-call-time", "10m", "--plugins", filepath.Dir(file))
	players := newPair(server)

	players.start("hostile").Act(0, object{"do": "hoard"}).Refused(http.StatusInternalServerError, "SERVER_ERROR", "aborted")
	loopers := players.loop(8)
	for range 3 {
		players.start("tic_tac_toe").Play(0, 3, 1, 4, 2)
		players.start("hostile").Act(0, object{"do": "win"}).Want(http.StatusOK)
	}
	assert.Len(t, players.first.Get("/api/rooms").Want(http.StatusOK).Get("data.rooms").Array(), len(loopers))

	// Their matches outlast both a restart and the file.
	require.NoError(t, os.Remove(file))
	server.Restart()
	loopers[0].Act(0, object{"do": "win"}).Want(http.StatusOK)
}
