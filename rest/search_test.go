package rest_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestAFilterThatMeansNothingIsRefusedByName(t *testing.T) {
	visitor := parlortest.Start(t, parlor.Config{}).Stranger()
	for path, cause := range map[string]string{
		"/api/history?outcome=won":                   "outcome must be win, draw, loss or cancelled",
		"/api/history?outcome=loss":                  "only with a playerId",
		"/api/history?playerId=a&opponentId=a":       "opponentId must differ",
		"/api/history?exhibitions=no":                "exhibitions must be true or false",
		"/api/head-to-head":                          "playerId is required",
		"/api/players?q=" + strings.Repeat("a", 257): "q is longer",
	} {
		visitor.Get(path).Refused(http.StatusBadRequest, "MESSAGE_MALFORMED", cause)
	}
}

func TestSpectatorsAreOfferedAMovingTableBeforeNewerOnesThatAreIdle(t *testing.T) {
	parlortest.Bubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		ada, bob := server.Register("ada"), server.Register("bob")
		slow := parlortest.Object{"turnSec": 600}
		oldest := parlortest.NewRoom("tic_tac_toe", slow, ada, bob).Start()
		var newest parlortest.Room
		for range 13 {
			parlortest.Advance(time.Second)
			newest = parlortest.NewRoom("tic_tac_toe", slow, ada, bob).Start()
		}
		parlortest.Advance(time.Minute)
		oldest.Play(4)

		tables := ada.Get("/api/tables?limit=2").Want(http.StatusOK)
		assert.JSONEq(t, `["`+oldest.ID+`"]`, tables.Get("data.moving.#.roomId").Raw)
		assert.JSONEq(t, `["`+newest.ID+`"]`, tables.Get("data.idle.#.roomId").Raw)

		socket := ada.Dial()
		socket.Send(parlortest.Object{"type": "watch_lobby"})
		lobby := socket.Until("lobby")
		assert.Equal(t, oldest.ID, lobby.Text("rooms.0.roomId"))
		assert.Equal(t, []int{12, 14}, []int{lobby.Int("rooms.#"), lobby.Int("total")})
		assert.Equal(t, newest.ID, ada.Get("/api/lobby").Want(http.StatusOK).Text("data.rooms.0.roomId"), "the list keeps its order")
	})
}
