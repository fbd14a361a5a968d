//go:build e2e

package cluster_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestAClubBotsPollCountsOnEveryNodeUntilItLapses(t *testing.T) {
	t.Parallel()
	c := start(t)
	ada, bob := c.a.Register("ada"), c.a.Register("bob")
	book := func() string {
		booking := object{"opponent": "bob", "scheduled_at": time.Now().Add(20 * time.Second).Format(time.RFC3339), "move_timeout_sec": 120}
		path := "/api/v1/games/" + ada.Post("/api/v1/games", booking).Want(http.StatusOK).Text("game.id")
		bob.Post(path+"/accept", nil).Want(http.StatusOK)
		via(c.b, ada).Get(path).Want(http.StatusOK)
		return path
	}
	// The rooms run on the first node, which nobody polls.
	kept, deserted := book(), book()
	via(c.c, bob).Get(kept).Want(http.StatusOK)
	live := func(path, field string) string {
		return c.c.Stranger().Get(path + "/live").Want(http.StatusOK).Text("live." + field)
	}
	eventually(t, func() bool { return live(kept, "status") == "active" })

	eventually(t, func() bool {
		return live(deserted, "players.a.ready") == "false" || live(deserted, "status") != "scheduled"
	})
	eventually(t, func() bool { return via(c.c, bob).Get(deserted).Want(http.StatusOK).Text("game.status") != "scheduled" })
	assert.Equal(t, `["finished","no_show","b"]`, live(deserted, "[status,end_reason,winner]"))
}
