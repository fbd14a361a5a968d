//go:build e2e

package cluster_test

import (
	"net/http"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/internal/testing/parlortest"
	"github.com/parlor/parlor/internal/testing/relay"
)

func TestACommandWhoseEventsCannotBeReadIsNotAnsweredFromTheRoomBeforeIt(t *testing.T) {
	for _, test := range []struct {
		name, game, path string
		started          bool
		body             object
	}{
		{"an Arena ready", "rps", "/api/matches/ID/ready", false, object{}},
		{"an Arena commit", "rps", "/api/matches/ID/rounds/1/commit", true, object{"hash": strings.Repeat("a", 64)}},
		{"a Reversi club move", "reversi", "/api/v1/games/ID/move", true, object{"move": "f5"}},
	} {
		t.Run(test.name, func(t *testing.T) {
			t.Parallel()
			owner, other := startPair(t)
			ada := owner.Register("ada")
			room := parlortest.NewRoom(test.game, object{"readySec": ample}, ada, owner.Register("bob"))
			if test.started {
				room.Start()
			}
			before := room.State().Int("sequence")

			// The node loses the database just as it forwards the command.
			var once sync.Once
			other.nats.Inspect(relay.Whenever(relay.ToServer, `"PlayerID":"`+ada.ID, func(*relay.Link) {
				once.Do(func() { t.Cleanup(other.postgres.Stall()) })
			}))
			answer := via(other.Server, ada).With("x-agent-key", ada.Key).Post(strings.Replace(test.path, "ID", room.ID, 1), test.body)
			assert.Equal(t, http.StatusServiceUnavailable, answer.Status, answer.Body)
			assert.Contains(t, string(answer.Body), "the outcome is unknown")
			assert.Greater(t, room.State().Int("sequence"), before, "the command took effect")
		})
	}
}
