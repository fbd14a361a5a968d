package compattest

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// seasonTraffic covers the routes and the fields of seasons and achievements.
func seasonTraffic(s *session) {
	ada, bob := s.register("ada"), s.register("bob")
	s.call(201, admin, "POST /api/admin/seasons", object{"name": "Spring"})
	id := s.call(201, ada, "POST /api/rooms", object{"gameId": "rps", "players": []string{"ada", "bob"}}).Text("data.room.roomId")
	s.call(200, ada, "POST /api/rooms/"+id+"/ready")
	s.call(200, bob, "POST /api/rooms/"+id+"/ready")
	s.call(200, bob, "POST /api/rooms/"+id+"/resign")
	s.call(201, admin, "POST /api/admin/seasons", object{"name": "Summer"})
	s.read(nil, "/api/seasons", "/api/history", "/api/rooms/"+id, "/api/players/ada/achievements",
		"/api/leaderboard?period=season&seasonId=Spring", "/api/bettors?period=season", "/api/matches", "/api/matches/"+id, "/api/rankings?seasonId=Spring")
}

func TestMatchesFromBeforeThereWereBadgesEarnThem(t *testing.T) {
	withFolder(t, format1, "", func(s *session, held *inventory) {
		earned := 0
		for playerID := range held.Keys {
			var wins, matches int
			for _, rating := range s.call(200, nil, "GET /api/players/"+playerID).Get("data.player.ratings").Array() {
				wins += int(rating.Get("wins").Int())
				matches += int(rating.Get("wins").Int() + rating.Get("draws").Int() + rating.Get("losses").Int())
			}
			require.Positive(s.t, matches)
			report := s.call(200, nil, "GET /api/players/"+playerID+"/achievements")
			assert.Equal(s.t, wins, report.Int(`data.badges.#(id=="wins_100").progress`))
			assert.Equal(s.t, matches, report.Int(`data.badges.#(id=="matches_1000").progress`))

			won := s.call(200, nil, "GET /api/history?outcome=win&playerId="+playerID)
			first := won.Get(`data.matches.#(result.ratings.#>0)#|@reverse|0`)
			badge := report.Get(`data.badges.#(id=="first_win")`)
			assert.Equal(s.t, first.Get("roomId").Str, badge.Get("roomId").Str)
			assert.Equal(s.t, first.Get("finishedAt").Str, badge.Get("earnedAt").Str)
			if badge.Get("roomId").Exists() {
				earned++
			}
		}
		assert.Equal(s.t, 2, earned, "one of the three players never won")
	})
}

func TestAMatchThatAReleaseLeftUnsettledIsSettledOnce(t *testing.T) {
	// Of the two rated matches of rps, the first is made unsettled, and so is counted once more.
	const unsettle = `UPDATE matches SET arena_settled = FALSE WHERE number =
		(SELECT MIN(match_number) FROM match_players WHERE game_id = 'rps' AND rating IS NOT NULL)`
	for change, want := range map[string]int{"": 2, unsettle: 3} {
		withFolder(t, format1, change, func(s *session, held *inventory) {
			for range 2 {
				stats := s.call(200, header{"x-agent-key": held.Keys["agent-ada"]}, "GET /api/agents/me/stats")
				assert.Equal(s.t, []int{want, 2}, []int{stats.Int("totalMatches"), stats.Int("recentMatches.#")})
				s.server.Restart()
			}
		})
	}
}
