//go:build e2e && linux

package operations_test

import (
	"bufio"
	"net/http"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

// failFsync has every fsync of the server's return EIO, until the server dies. What it
// wrote stays in the kernel's cache, as it can when a drive fails.
func failFsync(t *testing.T, server *parlortest.Server) {
	tracer := exec.CommandContext(t.Context(), "strace", "--follow-forks", "--output", os.DevNull,
		"--trace", "fsync,fdatasync", "--inject", "fsync,fdatasync:error=EIO", "--attach", strconv.Itoa(server.Process().Pid))
	stderr, err := tracer.StderrPipe()
	require.NoError(t, err)
	require.NoError(t, tracer.Start(), "this test needs strace")
	t.Cleanup(func() { _ = tracer.Wait() }) // it ends with the server or with the test
	said, _ := bufio.NewReader(stderr).ReadString('\n')
	require.Contains(t, said, "attached")
}

func TestAMoveWhoseFsyncFailsHasAnUnknownOutcomeAndCanBeSentAgain(t *testing.T) {
	server := parlortest.StartProcess(t)
	ada := server.Register("ada")
	room := parlortest.NewRoom("tic_tac_toe", object{"turnSec": 3600}, ada, server.Register("bob")).Start()
	move := object{"position": 4, "actionId": "a"}

	failFsync(t, server)
	refusal := ada.Post(room.Path("/actions"), move).Refused(http.StatusServiceUnavailable, "STORAGE_UNAVAILABLE", "same actionId")
	server.Kill()
	assert.Equal(t, "unknown", refusal.Text("error.details.outcome"))
	assert.NotContains(t, refusal.Text("error.message"), "nothing was changed")

	server.Restart()
	ack := ada.Post(room.Path("/actions"), move).Want(http.StatusOK)
	t.Logf("the move was in the log: %v", ack.Get("data.duplicate"))
	assert.Equal(t, 1, strings.Count(strings.Join(parlortest.Pick(room.Stored(ada), "type"), " "), "action_applied"))
}
