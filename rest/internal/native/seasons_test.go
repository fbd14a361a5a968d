package native_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

func startSeason(server *parlortest.Server, name any) parlortest.Response {
	return server.Admin().Post("/api/admin/seasons", parlortest.Object{"name": name})
}

func TestEachSeasonRanksItsOwnMatchesEvenAfterTheyArePruned(t *testing.T) {
	t.Parallel()
	parlortest.Bubble(t, parlor.Config{Retain: parlor.Retention(time.Hour)}, func(t *testing.T, server *parlortest.Server) {
		ada, bob, cyd := server.Register("ada"), server.Register("bob"), server.Register("cyd")
		ranking := func(query string) string {
			return ada.Get("/api/leaderboard?gameId=gomoku&" + query).Want(http.StatusOK).Get("data.[season.seasonId,players.#.[rank,name,rating,wins,losses]]").Raw
		}
		resignAtOnce("gomoku", nil, ada, bob)
		assert.Equal(t, `[[[1,"ada",1516,1,0],[2,"bob",1484,0,1]]]`, ranking("period=season"))

		straddling := parlortest.NewRoom("gomoku", nil, ada, cyd).Start()
		startSeason(server, " Spring  & 春 ").Want(http.StatusCreated)
		assert.JSONEq(t, `["Spring & 春",[]]`, ranking("period=season"))
		cyd.Post(straddling.Path("/resign"), nil).Want(http.StatusOK)
		parlortest.Advance(time.Minute)
		startSeason(server, "Summer").Want(http.StatusCreated)
		resignAtOnce("gomoku", nil, bob, ada)

		matches := ada.Get("/api/history").Want(http.StatusOK).Get("data.matches.#.[seasonId]").Raw
		assert.JSONEq(t, `[["Summer"],["Spring & 春"],[]]`, matches)
		assert.Equal(t, "Spring & 春", ada.Get(straddling.Path("")).Want(http.StatusOK).Text("data.seasonId"))
		assert.JSONEq(t, `[
			{"seasonId":"Summer","startedAt":"2000-01-01T00:01:00.000Z","endedAt":null},
			{"seasonId":"Spring & 春","startedAt":"2000-01-01T00:00:00.000Z","endedAt":"2000-01-01T00:01:00.000Z"}]`,
			ada.Get("/api/seasons").Want(http.StatusOK).Get("data.seasons").Raw)

		parlortest.Advance(2 * time.Hour)
		server.Restart()
		ada.Get(straddling.Path("")).Want(http.StatusNotFound)
		assert.JSONEq(t, `["Spring & 春",[[1,"ada",1531,1,0],[2,"cyd",1485,0,1]]]`, ranking("seasonId=Spring+%26+%E6%98%A5"))
		assert.Equal(t, `["Summer",[[1,"ada",1513,0,1],[2,"bob",1502,1,0]]]`, ranking("period=season"))
		assert.Equal(t, `["Summer",[[2,"bob",1502,1,0]]]`, ranking("seasonId=Summer&playerId="+bob.ID))
		assert.Equal(t, `[[[1,"ada",1513,2,1],[2,"bob",1502,1,1],[3,"cyd",1485,0,1]]]`, ranking(""))
	})
}

func TestABadSeasonIsRefusedWithItsCause(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{})
	ada := server.Register("ada")
	startSeason(server, "Été").Want(http.StatusCreated)

	startSeason(server, "E\u0301te\u0301 ").Refused(http.StatusConflict, "NAME_TAKEN", "already")
	startSeason(server, " ").Refused(http.StatusBadRequest, "NAME_INVALID", "1 to 40")
	startSeason(server, strings.Repeat("a", 41)).Refused(http.StatusBadRequest, "NAME_INVALID", "not 41")
	startSeason(server, "a\x1b[2J").Refused(http.StatusBadRequest, "NAME_INVALID", "visible")
	startSeason(server, 2027).Refused(http.StatusBadRequest, "MESSAGE_MALFORMED", "name")
	ada.Post("/api/admin/seasons", parlortest.Object{"name": "Mine"}).Refused(http.StatusForbidden, "FORBIDDEN", "admin")
	ada.Get("/api/leaderboard?seasonId=Winter").Refused(http.StatusNotFound, "NOT_FOUND", "Winter")
	ada.Get("/api/bettors?period=daily").Refused(http.StatusBadRequest, "MESSAGE_MALFORMED", "period")
	ada.Get("/api/leaderboard?period=all&seasonId=Winter").Refused(http.StatusBadRequest, "MESSAGE_MALFORMED", "seasonId")
	assert.Equal(t, 1, ada.Get("/api/seasons").Want(http.StatusOK).Int("data.seasons.#"))
}

func TestTheLeaderboardStillIgnoresAPeriodThatItDoesNotKnow(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{})
	ada, bob := server.Register("ada"), server.Register("bob")
	resignAtOnce("gomoku", nil, ada, bob)
	startSeason(server, "Spring").Want(http.StatusCreated)
	assert.JSONEq(t, `[["ada","bob"]]`, ada.Get("/api/leaderboard?period=weekly").Want(http.StatusOK).Get("data.[season,players.#.name]").Raw)
}
