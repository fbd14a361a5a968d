//go:build e2e

package cluster_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestTheAdminBansAndAbortsFromAnyNode(t *testing.T) {
	c := start(t)
	ada, bob := c.a.Register("ada"), c.a.Register("bob")
	room := parlortest.NewRoom("chess", object{"turnSec": 3600}, ada, bob).Start()
	socket, stream, watcher := via(c.b, ada).Dial(), ada.Stream(room.Path("/events")), watch(c.b, room.ID)
	socket.Pending()
	c.c.Admin().Post("/api/admin/players/ada/ban", nil).Want(http.StatusOK)
	assert.Equal(t, 4401, socket.UntilClosed())
	assert.NotContains(t, parlortest.Pick(stream.Rest(), "type"), "match_result")
	c.c.Admin().Post("/api/admin/rooms/"+room.ID+"/abort", nil).Want(http.StatusOK)
	assert.Equal(t, "aborted", watcher.Until("match_result").Text("payload.reason"))
}
