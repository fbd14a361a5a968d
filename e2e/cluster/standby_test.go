//go:build e2e

package cluster_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/internal/testing/daemontest"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

// laggingStandby returns a standby that lacks whatever a function commits.
func laggingStandby(primary *daemontest.Daemon, commit func()) *daemontest.Daemon {
	standby := primary.Standby()
	standby.Stop()
	commit()
	primary.Stop()
	standby.Start()
	return standby
}

func TestAMatchWhoseLastMoveAPromotedStandbyLacksIsAbortedAndItsClientsAreTold(t *testing.T) {
	for name, startServers := range map[string]func(*cluster) []*relayed{
		"single server": func(c *cluster) []*relayed { return []*relayed{startSingle(c.t, c.database)} },
		"cluster":       func(c *cluster) []*relayed { return []*relayed{c.startRelayed(), c.startRelayed()} },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c := newCluster(t)
			servers := startServers(c)
			damaged := servers[0].ticTacToe(ample).Start()
			whole := parlortest.NewRoom("tic_tac_toe", object{"turnSec": ample}, damaged.Players...).Start()
			var watchers []*parlortest.Socket
			standby := laggingStandby(c.postgres, func() {
				damaged.Play(4)
				for _, server := range servers {
					watcher := watch(server.Server, damaged.ID)
					watcher.Until("action_applied")
					watchers = append(watchers, watcher)
				}
			})
			standby.Promote()
			for _, server := range servers {
				server.postgres.Redirect(standby.URL)
			}

			for i, watcher := range watchers {
				assert.Equal(t, "SEQUENCE_AHEAD", watcher.Until("error").Text("code"))
				assert.Equal(t, 1012, watcher.UntilClosed())
				eventually(t, func() bool {
					return servers[i].Stranger().Get(damaged.Path("")).Body.Text("data.room.result.reason") == "aborted"
				})
			}
			assert.NotContains(t, typesIn(damaged), "action_applied")
			insist(t, whole, 0, 4).Want(http.StatusOK)
		})
	}
}

func TestStreamsAreToldOfEventsThatAPromotedStandbyLacks(t *testing.T) {
	t.Parallel()
	primary := daemontest.Postgres(t)
	server := startSingle(t, primary.NewDatabase(t))
	room := parlortest.NewRoom("rps", object{"commitSec": ample}, server.Register("ada"), server.Register("bob")).Start()
	var native, arena *parlortest.Stream
	standby := laggingStandby(primary, func() {
		room.Act(0, object{"type": "throw", "move": "ROCK"}).Want(http.StatusOK)
		native = server.Stranger().Stream(room.Path("/events"))
		arena = server.Stranger().Stream("/api/matches/" + room.ID + "/events")
		native.Until("action_applied")
	})
	standby.Promote()
	server.postgres.Redirect(standby.URL)

	assert.Equal(t, "SEQUENCE_AHEAD", native.Until("error").Data.Text("code"))
	assert.Empty(t, native.Rest())
	lastID := arena.Until("EVENTS_LOST").ID
	assert.Empty(t, arena.Rest())
	eventually(t, func() bool {
		return server.Stranger().Get(room.Path("")).Body.Text("data.room.result.reason") == "aborted"
	})
	server.Stranger().With("Last-Event-ID", lastID).Stream("/api/matches/" + room.ID + "/events").Until("RESYNC")
}

func TestAStandbyThatHasNotBeenPromotedIsNotTakenForTheTruth(t *testing.T) {
	t.Parallel()
	primary := daemontest.Postgres(t)
	server := startSingle(t, primary.NewDatabase(t))
	room := server.ticTacToe(ample).Start()
	standby := laggingStandby(primary, func() { room.Play(4) })

	server.postgres.Redirect(standby.URL)
	for began := time.Now(); time.Since(began) < 3*time.Second; <-time.After(200 * time.Millisecond) {
		assert.False(t, server.isReady())
	}
	primary.Start()
	server.postgres.Redirect(primary.URL)
	standby.Stop()
	insist(t, room, 1, 0).Want(http.StatusOK)
}

func TestOnlyAnAsynchronousStandbyGetsAWarningAtTheStart(t *testing.T) {
	t.Parallel()
	primary := daemontest.Postgres(t)
	database := primary.NewDatabase(t)
	logOfAStart := func() string {
		server := parlortest.StartProcess(t, "--database", database)
		server.Stop()
		return server.Log()
	}
	assert.NotContains(t, logOfAStart(), "standby")
	standby := primary.Standby()
	assert.Contains(t, logOfAStart(), "asynchronous standby")
	standby.Stop()
	primary.SynchronousStandby()
	assert.NotContains(t, logOfAStart(), "standby")
}
