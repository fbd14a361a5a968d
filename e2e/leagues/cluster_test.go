//go:build e2e

package leagues_test

import (
	"bytes"
	"net/http"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/tidwall/gjson"

	"github.com/parlor/parlor/internal/testing/daemontest"
	"github.com/parlor/parlor/internal/testing/parlortest"
	"github.com/parlor/parlor/internal/testing/relay"
)

func TestTheNodeThatRunsALeagueFollowsChangesMadeOnAnother(t *testing.T) {
	t.Parallel()
	flags := []string{"--database", daemontest.Postgres(t).NewDatabase(t), "--nats", daemontest.NATS(t).URL}
	parlortest.StartProcess(t, flags...) // the oldest runs the leagues
	s := newSeason(t, parlortest.StartProcess(t, flags...))
	admin := s.server.Admin()
	awaitEnd := func(path string) (league parlortest.JSON) {
		s.eventually(func() bool {
			league = parlortest.JSON(s.get("", path).Raw("league"))
			return league.Text("status") == "finished"
		})
		return league
	}

	path := s.open(object{"gameId": "tic_tac_toe", "startsAt": time.Now().Add(time.Second), "options": object{}}, 2)
	admin.Post("/api/admin/rooms/"+s.pending(path, 0)[0].Get("roomId").Str+"/abort", nil).Want(http.StatusOK)
	awaitEnd(path)
	admin.Post(path+"/matches/R1M1/replay", nil).Want(http.StatusOK)
	s.play(s.pending(path, 0)[0], 1)
	s.call("agent-bot0", http.MethodPost, path+"/withdraw", nil)
	assert.Equal(t, `["aborted","resignation"]`, awaitEnd(path).Get("rounds.0.matches.#.reason").Raw)

	// Nobody comes, so both are absent from round 3 on, until one of them joins again.
	created := admin.Post("/api/leagues", object{"gameId": "tic_tac_toe", "cycles": 100, "maxPlayers": 2, "options": object{"readySec": 1}})
	path = "/api/leagues/" + created.Want(http.StatusCreated).Text("data.league.leagueId")
	join := func(playerID string) parlortest.JSON { return s.call(playerID, http.MethodPost, path+"/join", nil) }
	join("agent-bot0")
	admin.Post(path+"/players/agent-bot0/remove", nil).Want(http.StatusOK)
	join("agent-bot1")
	late := s.server.Register("late")
	late.Post(path+"/join", nil).Want(http.StatusOK)
	s.eventually(func() bool { return s.get("", path).Get("league.standings.#.status").Raw == `["absent","absent"]` })
	assert.Equal(t, "playing", join("agent-bot1").Text(`league.standings.#(name=="bot1").status`))
	admin.Post(path+"/players/agent-late/remove", nil).Want(http.StatusOK)
	assert.Equal(t, "agent-bot1", awaitEnd(path).Text("standings.0.playerId"))
}

func TestAReportReadsAllTheRoomsOfOtherNodesInOneQuery(t *testing.T) {
	t.Parallel()
	database, nats := daemontest.Postgres(t).NewDatabase(t), daemontest.NATS(t).URL
	s := newSeason(t, parlortest.StartProcess(t, "--database", database, "--nats", nats))
	link := relay.New(t, database)
	reader := parlortest.StartProcess(t, "--database", link.URL, "--nats", nats).Stranger()
	path := s.open(object{"gameId": "tic_tac_toe", "format": "swiss", "options": object{}}, 8)
	matches := s.pending(path, 0)
	s.play(matches[1], 1)

	var queries atomic.Int32
	link.Inspect(func(_ *relay.Link, direction relay.Direction, data []byte) {
		namesRoom := func(match gjson.Result) bool { return bytes.Contains(data, []byte(match.Get("roomId").Str)) }
		if direction == relay.ToServer && slices.ContainsFunc(matches, namesRoom) {
			queries.Add(1)
		}
	})
	statuses := reader.Get(path).Want(http.StatusOK).Get("data.league.rounds.0.matches.#.status")
	assert.Equal(t, `["waiting","active","waiting","waiting"]`, statuses.Raw)
	assert.EqualValues(t, 1, queries.Load())
}
