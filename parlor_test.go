package parlor_test

import (
	"net/http"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/parlortest"
)

type object = parlortest.Object

func TestMain(m *testing.M) { parlortest.Main(m) }

func TestMatchSurvivesSIGKILL(t *testing.T) {
	server := parlortest.StartProcess(t)
	ada, bob := server.Register("ada"), server.Register("bob")
	roomID := ada.CreateRoom("tic_tac_toe", nil, ada.ID, bob.ID)
	path := "/api/rooms/" + roomID
	move := func(player *parlortest.Client, position int) parlortest.JSON {
		body := object{"action": object{"position": position}, "actionId": string(rune('a' + position))}
		return player.Post(path+"/actions", body).Want(http.StatusOK)
	}
	socket := ada.Dial()
	socket.Join(roomID)
	bob.Post(path+"/ready", nil).Want(http.StatusOK)
	assert.Len(t, socket.Until("turn_started").Get("private.legalActions").Array(), 9)
	first := move(ada, 0)

	server.Kill()
	server.Restart()

	again := move(ada, 0)
	assert.True(t, again.Get("data.duplicate").Bool())
	assert.Equal(t, first.Int("data.sequence"), again.Int("data.sequence"))
	stream := server.Stranger().Stream(path + "/events")
	stream.Until("clock_reset")
	move(bob, 3)
	move(ada, 1)
	move(bob, 4)
	move(ada, 2)
	result := stream.Until("match_result").Data
	assert.Equal(t, ada.ID, result.Text("payload.winnerId"))
	assert.Equal(t, "[1516,1484]", result.Get("payload.ratings.#.after").Raw)
	assert.True(t, move(ada, 2).Get("data.duplicate").Bool())
}

func TestSilentPlayerLosesOnTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		server := parlortest.StartInBubble(t, parlor.Config{})
		ada := server.Register("ada")
		socket := ada.Dial()
		socket.Join(ada.CreateRoom("gomoku", nil, "house:random", ada.ID))
		began := time.Now()
		assert.Equal(t, "timeout", socket.Until("match_result").Text("payload.reason"))
		assert.Equal(t, 30*time.Second, time.Since(began))
	})
}
