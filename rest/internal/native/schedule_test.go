package native_test

import (
	"fmt"
	"net/http"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestScheduleListsEveryGame(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		server := parlortest.StartInBubble(t, parlor.Config{})
		ada, bob := server.Register("ada"), server.Register("bob")
		in := func(d time.Duration) parlortest.Object { return parlortest.Object{"scheduledAt": time.Now().Add(d)} }
		late := ada.CreateRoom("gomoku", in(2*time.Hour), ada.ID, bob.ID)
		soon := ada.CreateRoom("tic_tac_toe", in(time.Hour), ada.ID, "house:random")
		live := bob.CreateRoom("gomoku", nil, bob.ID, "house:random")
		bob.Post("/api/rooms/"+live+"/ready", nil).Want(http.StatusOK)
		over := ada.CreateRoom("reversi", nil, ada.ID, "house:random")
		ada.Post("/api/rooms/"+over+"/resign", nil).Want(http.StatusOK)

		for query, want := range map[string]string{
			"":                    fmt.Sprintf(`[[%q],[%q,%q],[%q],false]`, live, soon, late, over),
			"?gameId=gomoku":      fmt.Sprintf(`[[%q],[%q],[],false]`, live, late),
			"?playerId=" + ada.ID: fmt.Sprintf(`[[],[%q,%q],[%q],false]`, soon, late, over),
			"?playerId=" + bob.ID: fmt.Sprintf(`[[%q],[%q],[],false]`, live, late),
			"?limit=1":            fmt.Sprintf(`[[%q],[%q],[%q],true]`, live, soon, over),
			"?limit=1&offset=1":   fmt.Sprintf(`[[],[%q],[],false]`, late),
		} {
			body := server.Stranger().Get("/api/schedule" + query).Want(http.StatusOK)
			assert.Equal(t, want, body.Get("data.[live.#.roomId,scheduled.#.roomId,recent.#.roomId,more]").Raw, query)
		}
		assert.Equal(t, "limit", ada.Get("/api/schedule?limit=0").Want(http.StatusBadRequest).Text("error.details.field"))
	})
}

func TestPresenceFollowsSocketsAndRequests(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		server := parlortest.StartInBubble(t, parlor.Config{})
		ada, bob := server.Register("ada"), server.Register("bob")
		id := ada.CreateRoom("doudizhu", parlortest.Object{"readySec": 600}, ada.ID, bob.ID, "house:random")
		presence := func(path string) string {
			return server.Stranger().Get("/api/rooms/" + id + "/presence").Want(http.StatusOK).Get("data." + path).Raw
		}
		assert.Equal(t, `[true,false,true]`, presence("players.#.connected"))
		assert.Equal(t, `{"seat":1,"playerId":"agent-bob","connected":false,"lastSeenAt":null}`, presence("players.1"))

		bob.Dial().Join(id)
		watcher := server.Stranger().DialPath("/ws/watch")
		watcher.Send(parlortest.Object{"type": "watch_room", "roomId": id})
		<-time.After(30 * time.Second)
		assert.Equal(t, `[false,true,true]`, presence("players.#.connected"))
		assert.Equal(t, `"2000-01-01T00:00:00.000Z"`, presence("players.0.lastSeenAt"))
		assert.Equal(t, "1", presence("viewers"))

		watcher.Drop()
		synctest.Wait()
		assert.Equal(t, "0", presence("viewers"))
		server.Stranger().Get("/api/rooms/nowhere/presence").Want(http.StatusNotFound)
	})
}
