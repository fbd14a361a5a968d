//go:build e2e

package cluster_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestAFrameThatReadsALiveRoomFromTheDatabaseCountsAsARequest(t *testing.T) {
	t.Parallel()
	c := newCluster(t)
	flags := []string{"--limits", "on", "--max-requests-per-sec", "5"}
	owner, other := c.startRelayed(flags...), c.startRelayed(flags...)
	room := owner.ticTacToe(ample)
	for frame, socket := range map[string]*parlortest.Socket{
		"watch_room": other.Stranger().DialPath("/ws/watch"), "join_room": room.Players[0].Dial(),
	} {
		began := time.Now()
		for range 6 {
			socket.Send(room.Frame(frame))
			socket.Until("room_state")
		}
		assert.GreaterOrEqual(t, time.Since(began), time.Second, "the sixth %s waits for the next second", frame)
	}
}
