//go:build e2e

package cluster_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestEachResultIsFollowedOnceThoughItsNodeIsKilled(t *testing.T) {
	t.Parallel()
	c := start(t, "--limits", "off")
	ada, bob := c.a.Register("ada"), c.a.Register("bob")
	win := func(node *parlortest.Server) {
		room := parlortest.NewRoom("rps", object{"readySec": ample}, via(node, ada), via(node, bob)).Start()
		room.Players[1].Post(room.Path("/resign"), nil).Want(http.StatusOK)
	}
	const rounds = 6
	for round := range rounds {
		c.b.Admin().Post("/api/admin/seasons", object{"name": fmt.Sprint("round ", round)}).Want(http.StatusCreated)
		for _, node := range []*parlortest.Server{c.a, c.b, c.c} {
			win(node)
		}
	}
	win(c.c)
	c.c.Kill()
	win(c.a)
	c.a.Kill()

	survivor := via(c.b, ada).With("x-agent-key", ada.Key)
	stats := survivor.Get("/api/agents/me/stats").Want(http.StatusOK)
	assert.Equal(t, []int{3*rounds + 2, 3*rounds + 2}, []int{stats.Int("record.wins"), stats.Int("achievements.streaks.wins.best")})
	assert.Equal(t, 3, survivor.Get("/api/rankings?seasonId=round+0").Want(http.StatusOK).Int("rankings.0.wins"))
	assert.Equal(t, 5, survivor.Get("/api/rankings").Want(http.StatusOK).Int("rankings.0.wins"))
}
