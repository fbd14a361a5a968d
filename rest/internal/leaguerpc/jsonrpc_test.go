package leaguerpc_test

import (
	"net/http"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor"
)

func notification(method string, params object) object {
	return object{"jsonrpc": "2.0", "method": method, "params": params}
}

func numbered(id any, method string, params object) object {
	return object{"jsonrpc": "2.0", "id": id, "method": method, "params": params}
}

func TestANotificationIsCarriedOutAndNotAnswered(t *testing.T) {
	withLeague(t, parlor.Config{}, "even_odd:9", func(t *testing.T, m mcp) {
		registered := m.Post(m.path, notification("register_player", meta("Ada", uncalled))).Want(http.StatusOK)
		assert.Equal(t, `[null,"ACCEPTED"]`, registered.Get("[id,result.status]").Raw, "a registration is of no use without its answer")
		standings := object{"auth_token": registered.Text("result.auth_token"), "query_type": "GET_STANDINGS"}

		assert.Equal(t, 1, m.send(numbered(nil, "league_query", standings)).Int("data.standings.#"), "a null id is an id")
		assert.Equal(t, 1, m.send(object{"method": "league_query", "params": standings}).Int("data.standings.#"), "only JSON-RPC 2.0 has notifications")
		for _, method := range []string{"league_query", "notifications/initialized", "withdraw_player"} {
			assert.Empty(t, m.Post(m.path, notification(method, standings)).Want(http.StatusNoContent), method)
		}
		assert.Equal(t, "[0]", m.Get("/api/leagues").Want(http.StatusOK).Get("data.leagues.#.playerCount").Raw)
		assert.Equal(t, "[null,-32600]", m.Post(m.path, `{"jsonrpc":"2.0","method":1}`).Want(http.StatusBadRequest).Get("[id,error.code]").Raw)
	})
}

func TestABatchIsAnsweredEntryByEntry(t *testing.T) {
	withLeague(t, parlor.Config{}, "even_odd:9", func(t *testing.T, m mcp) {
		answers := m.Post(m.path, []any{
			numbered(1, "register_player", meta("Ada", uncalled)), notification("dance", nil), numbered("x", "dance", nil), 7, []int{},
			object{"foo": "boo"}, notification("register_player", meta("Bob", uncalled)), numbered(2, "league_query", nil),
		}).Want(http.StatusOK)
		assert.Equal(t, `[[1,"P01"],["x",-32601],[null,-32600],[null,-32600],[null,-32600],[null,"P02"],[2,"E011"]]`,
			answers.Get("#.[id,result.player_id,result.error_code,error.code]").Raw)

		assert.Empty(t, m.Post(m.path, []any{notification("dance", nil), notification("league_query", nil)}).Want(http.StatusNoContent))
		assert.Equal(t, -32700, m.Post(m.path, `[{"jsonrpc":"2.0","method":"dance","id":1},{"jsonrpc"`).Want(http.StatusBadRequest).Int("error.code"))
		assert.Contains(t, m.Post(m.path, slices.Repeat([]int{1}, 101)).Want(http.StatusBadRequest).Text("error.message"), "1 to 100 calls, not 101")
	})
}

func TestABatchCountsTowardsTheLimitsByItsEntries(t *testing.T) {
	withLeague(t, parlor.Config{Limits: "on"}, "even_odd:9", func(t *testing.T, m mcp) {
		answers := m.Post(m.path, slices.Repeat([]any{numbered(1, "register_player", meta("Ada", uncalled))}, 4)).Want(http.StatusOK)
		assert.Equal(t, `["ACCEPTED","ACCEPTED","ACCEPTED","REJECTED"]`, answers.Get("#.result.status").Raw)

		m.Post(m.path, slices.Repeat([]any{notification("dance", nil)}, 94)).Want(http.StatusNoContent)
		last := m.Post(m.path, slices.Repeat([]any{numbered(1, "dance", nil)}, 3))
		assert.Equal(t, `["MESSAGE_UNSUPPORTED","MESSAGE_UNSUPPORTED","RATE_LIMITED"]`, last.Want(http.StatusOK).Get("#.error.data.code").Raw)
		assert.Equal(t, "1", last.Header.Get("Retry-After"))
		m.Post(m.path, numbered(1, "dance", nil)).Want(http.StatusTooManyRequests)
	})
}
