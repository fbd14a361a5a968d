package reversiv1_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor"
)

func TestLiveCountsViewersWhoPollOrHoldASocket(t *testing.T) {
	inClub(t, parlor.Config{PublicURL: "https://games.example"}, func(t *testing.T, c *club) {
		m := c.start(object{"move_timeout_sec": 120})
		watch := func(digit string) int {
			return c.public(m.path + "/live?viewer=" + strings.Repeat(digit, 32)).Int("live.viewer_count")
		}
		assert.Equal(t, []int{0, 1, 1, 2}, []int{watch(""), watch("a"), watch("A"), watch("b")})
		c.Stranger().DialPath("/ws/watch").Send(object{"type": "watch_room", "roomId": m.id})
		pass(9 * time.Second)
		assert.Equal(t, 3, watch("b"))
		pass(time.Second)
		assert.JSONEq(t, fmt.Sprintf(`{%q:2,"gone":0}`, m.id), pick(c.public("/games/viewers?ids="+m.id+",gone,"), "viewers"))
		assert.Equal(t, 2, c.Stranger().Get("/api/rooms/"+m.id+"/presence").Body.Int("data.viewers"))

		live := c.get(c.ada, m.path+"/live")
		assert.JSONEq(t, `{"side":"b","username":"bob","connected":true,"status":"online","status_label":"接続中",
			"last_seen_at":"2000-01-01 09:00:00","seconds_since_seen":10,"ready_ttl_sec":30}`, pick(live, "live.connections.b"))
		assert.Equal(t, "https://games.example/api/v1"+m.path+"/move", live.Text("live.ai_setup.endpoints.move"))
		assert.NotContains(t, live, c.ada.Key)

		m.play(c.ada, c.bob, quickWin...)
		m.play(c.bob, c.ada, "c4", "c3")
		assert.Equal(t, `[["c4","c3"],["bob","ada"]]`, pick(c.public(m.path+"/live"), "live.recent_moves.[#.move_notation,#.username]"))
	})
}

func TestRankingScheduleAndRecords(t *testing.T) {
	inClub(t, parlor.Config{}, func(t *testing.T, c *club) {
		loses := func(loser, winner *client) match {
			m := c.start(object{"illegal_move_policy": "forfeit", "color": map[*client]string{c.ada: "black", c.bob: "white"}[loser]})
			m.play(loser, nil, "a1")
			m.play(winner, loser, "c4", "a1")
			pass(time.Second)
			return m
		}
		loses(c.bob, c.ada)
		assert.Equal(t, 2, c.public("/players/ada").Int("player.rounds.won"))
		second, third := loses(c.ada, c.bob), loses(c.ada, c.bob)
		unrated := c.book(object{"opponent": "house:random"})
		unrated.poll(c.ada)
		c.ada.Post("/api/rooms/"+unrated.id+"/resign", nil).Want(http.StatusOK)
		live := c.start(nil)
		late, soon := c.book(object{"scheduled_at": "2000-01-03 09:00"}), c.book(object{"scheduled_at": "2000-01-02 09:00"})

		assert.JSONEq(t, `[
			{"rank":1,"user_id":2,"username":"bob","wins":2,"losses":1,"draws":0,"matches_played":3,"win_rate":66.7},
			{"rank":2,"user_id":1,"username":"ada","wins":1,"losses":2,"draws":0,"matches_played":3,"win_rate":33.3}
		]`, pick(c.public("/ranking?limit=500"), "ranking"))
		assert.Equal(t, 1, c.public("/ranking?limit=1").Int("ranking.#"))
		for range 2 {
			assert.Equal(t, `[{"wins":1,"losses":2,"draws":0,"win_rate":33.3,"played":3},{"drawn":0,"lost":4,"played":6,"won":2},4]`,
				pick(c.public("/players/ada"), "player.[matches,rounds,recent_matches.#]"))
		}
		assert.Equal(t, fmt.Sprintf(`[[%q],[%q,%q],[%q,%q,%q]]`, live.id, soon.id, late.id, unrated.id, third.id, second.id),
			pick(c.public("/schedule?recent=3"), "schedule.[live.#.id,scheduled.#.id,recent.#.id]"))
		assert.Equal(t, fmt.Sprintf(`[%q,%q,%q,%q,%q]`, late.id, soon.id, live.id, third.id, second.id),
			pick(c.get(c.bob, "/games"), "games.[0.id,1.id,2.id,3.id,4.id]"))

		c.Register("eve")
		assert.Equal(t, `[{"id":3,"username":"eve"}]`, pick(c.get(c.ada, "/users/opponents?offset=1&limit=1"), "opponents"))
	})
}

func TestInvitationsCannotHideAMatchFromItsBot(t *testing.T) {
	inClub(t, parlor.Config{}, func(t *testing.T, c *club) {
		m := c.start(nil)
		for range 50 {
			c.book(object{"scheduled_at": "2000-06-01 09:00"})
		}
		assert.Equal(t, fmt.Sprintf(`[50,%q]`, m.id), pick(c.get(c.bob, "/games"), "games.[#,49.id]"))
	})
}

func TestRefusalsHaveOneField(t *testing.T) {
	inClub(t, parlor.Config{}, func(t *testing.T, c *club) {
		m := c.book(nil)
		stranger, eve, impostor := c.Stranger(), c.Register("eve"), &client{Server: c.Server, Key: "ak_live_wrong"}
		for _, test := range []struct {
			by           *client
			method, path string
			status       int
			want         string
		}{
			{stranger, "GET", "/games", 401, "Authorization: Bearer"},
			{stranger, "GET", m.path, 401, "Authorization: Bearer"},
			{stranger, "POST", "/test/start", 401, "Authorization: Bearer"},
			{impostor, "GET", "/test/ping", 401, "does not know that API key"},
			{eve, "GET", m.path, 403, m.path + "/live"},
			{eve, "POST", m.path + "/accept", 403, "you do not play"},
			{eve, "POST", m.path + "/withdraw", 403, "you do not play"},
			{eve, "GET", "/games/none/history", 404, "no room"},
			{eve, "GET", "/players/none", 404, "no player"},
			{eve, "GET", "/test/runs/latest", 404, "test/start"},
			{eve, "GET", "/nothing", 404, "no route"},
			{eve, "GET", m.path + "/move", 405, "takes POST"},
			{eve, "DELETE", "/games", 405, "takes GET or POST"},
			{eve, "GET", "/ranking?limit=many", 400, "limit must be a whole number"},
			{eve, "GET", m.path + "/live?viewer=me", 400, "32 hex digits"},
			{eve, "GET", "/games/viewers?ids=" + strings.Repeat("x,", 51), 400, "50 matches"},
		} {
			refusal := test.by.Do(test.method, "/api/v1"+test.path, nil).Want(test.status)
			assert.Contains(t, refusal.Text("error"), test.want, test.path)
			assert.Equal(t, `["error"]`, pick(refusal, "@keys"))
		}
		c.get(impostor, "/ranking")
	})
}

func TestPollingNeverMeetsTheLimitButAFloodDoes(t *testing.T) {
	inClub(t, parlor.Config{Limits: "on", Max: parlor.LimitConfig{RequestsPerSec: 4}}, func(t *testing.T, c *club) {
		matches := make([]match, 4)
		for i := range matches {
			matches[i] = c.start(nil)
			pass(500 * time.Millisecond)
		}
		for range 4 {
			for _, m := range matches {
				m.poll(c.ada)
			}
			c.get(c.ada, "/games")
			pass(500 * time.Millisecond)
		}
		for _, m := range matches[:2] { // a whole game in no time at all
			for i, move := range quickWin {
				mover := []*client{c.ada, c.bob}[i%2]
				m.poll(mover)
				m.poll(mover)
				m.play(mover, nil, move)
			}
		}

		pass(time.Second)
		for range 6 + 4 {
			matches[0].poll(c.ada)
		}
		refused := c.ada.Get("/api/v1" + matches[0].path)
		assert.Equal(t, "the limit is 4 requests a second", refused.Want(http.StatusTooManyRequests).Text("error"))
		assert.Equal(t, "1", refused.Header.Get("Retry-After"))
		c.ada.Get("/api/v1/games/made-up").Want(http.StatusTooManyRequests)
		matches[1].poll(c.ada)
	})
}

func TestEachMatchThatViewersLooksUpInStorageCountsAsARequest(t *testing.T) {
	inClub(t, parlor.Config{Limits: "on", Max: parlor.LimitConfig{RequestsPerSec: 4}}, func(_ *testing.T, c *club) {
		live := c.start(nil).id
		pass(time.Second)
		for range 4 {
			c.public("/games/viewers?ids=" + strings.Repeat(live+",", 10))
		}
		pass(time.Second)
		c.public("/games/viewers?ids=a,b,c")
		c.Stranger().Get("/api/v1/games/viewers?ids=a").Want(http.StatusTooManyRequests)
	})
}
