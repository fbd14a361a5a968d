//go:build e2e && unix

package failures_test

import (
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestMovesSentWhileTheServerIsPausedAreNotLostOnTime(t *testing.T) {
	server := parlortest.StartProcess(t)
	ada, bob := server.Register("ada"), server.Register("bob")
	rooms := make(map[*parlortest.Socket]parlortest.Room)
	for range 6 {
		room := parlortest.NewRoom("tic_tac_toe", object{"turnSec": 3, "readySec": 3600}, ada, bob)
		rooms[joined(ada, room)] = room
	}
	var deadline time.Time
	for socket, room := range rooms {
		room.Start()
		deadline = socket.Until("turn_started").Get("payload.deadline").Time()
	}

	require.NoError(t, server.Process().Signal(syscall.SIGSTOP))
	_, err := syscall.Wait4(server.Process().Pid, nil, syscall.WUNTRACED, nil)
	require.NoError(t, err)
	for socket, room := range rooms {
		socket.Send(room.Frame("play_action", "position", 4, "actionId", "a"))
	}
	await(t, "the deadlines pass", func() bool { return time.Since(deadline) > time.Second })
	require.NoError(t, server.Process().Signal(syscall.SIGCONT))

	for socket := range rooms {
		assert.True(t, socket.Until("ack").Get("accepted").Bool())
	}
	assert.Positive(t, metric(server, `parlor_outages_total{cause="paused"}`))
}
