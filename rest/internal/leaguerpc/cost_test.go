package leaguerpc_test

import (
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

// withLargeLeague has a league of 600 matches, and a limit of ten requests a second that is
// unused. The test must end before round 1, when the players would be called.
func withLargeLeague(t *testing.T, queryType string, test func(t *testing.T, m mcp, query object)) {
	config := parlor.Config{Limits: "on"}
	config.Max.RequestsPerSec, config.Max.RegistrationsPerHour = 10, 10
	parlortest.Bubble(t, config, func(t *testing.T, server *parlortest.Server) {
		m := createLeague(server, object{"gameId": "even_odd", "cycles": 100, "maxPlayers": 4})
		var token string
		for range 4 {
			token = m.register(plain, meta("Ada", uncalled)).Text("auth_token")
		}
		parlortest.Advance(time.Second)
		test(t, m, numbered(1, "league_query", object{"auth_token": token, "query_type": queryType}))
	})
}

func TestAQueryCountsTowardsTheLimitByHowMuchOfTheLeagueItReads(t *testing.T) {
	for queryType, want := range map[string]int{"GET_SCHEDULE": 5, "GET_STANDINGS": 10, "GET_NEXT_MATCH": 10, "GET_PLAYER_STATS": 10} {
		withLargeLeague(t, queryType, func(t *testing.T, m mcp, query object) {
			assert.True(t, m.send(query).Get("success").Bool(), queryType)
			served := 1
			for range 12 {
				response := m.Post(m.path, query)
				if response.Status == http.StatusOK {
					served++
				}
			}
			assert.Equal(t, want, served, queryType)
		})
	}
}

func TestACostlyQueryCountsAgainstTheRestOfItsBatch(t *testing.T) {
	withLargeLeague(t, "GET_SCHEDULE", func(t *testing.T, m mcp, query object) {
		response := m.Post(m.path, slices.Repeat([]object{query}, 7))
		answers := response.Want(http.StatusOK)
		assert.Equal(t, 5, answers.Int("#.result|#"))
		assert.Equal(t, `["RATE_LIMITED","RATE_LIMITED"]`, answers.Get("#.error.data.code").Raw)
		assert.Equal(t, "1", response.Header.Get("Retry-After"))
	})
}
