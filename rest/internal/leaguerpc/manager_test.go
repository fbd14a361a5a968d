package leaguerpc_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

// uncalled is an endpoint for leagues that end before their first call is due.
const uncalled = "http://player.invalid/mcp"

func withLeague(t *testing.T, config parlor.Config, setting string, test func(*testing.T, mcp)) {
	config.League = setting
	parlortest.Bubble(t, config, func(t *testing.T, server *parlortest.Server) { test(t, mcp{server.Stranger(), "/mcp"}) })
}

func assertLeagueError(t *testing.T, answer parlortest.JSON, code, cause string) {
	t.Helper()
	assert.Equal(t, "LEAGUE_ERROR "+code, answer.Text("message_type")+" "+answer.Text("error_code"), answer)
	assert.Contains(t, answer.Text("error_description"), cause)
}

func assertRejected(t *testing.T, answer parlortest.JSON, cause string) {
	t.Helper()
	assert.Equal(t, "LEAGUE_REGISTER_RESPONSE REJECTED", answer.Text("message_type")+" "+answer.Text("status"), answer)
	assert.Contains(t, answer.Text("reason"), cause)
}

func TestEveryWrappingRegistersAndAsks(t *testing.T) {
	withLeague(t, parlor.Config{}, "even_odd:9", func(t *testing.T, m mcp) {
		for i, wrap := range []dialect{bare, plain, typed, nested, tool} {
			whole := m.Post(m.path, wrap("register_player", "LEAGUE_REGISTER_REQUEST", meta("Same name", uncalled))).Want(http.StatusOK)
			assert.JSONEq(t, fmt.Sprintf(`["2.0","req-1","league.v2","LEAGUE_REGISTER_RESPONSE","league_manager","2000-01-01T00:00:00Z","ACCEPTED","P%02d",null]`, i+1),
				whole.Get("[jsonrpc,id,result.protocol,result.message_type,result.sender,result.timestamp,result.status,result.player_id,result.reason]").Raw)
			answer := m.send(wrap("league_query", "LEAGUE_QUERY", object{"auth_token": whole.Text("result.auth_token"), "query_type": "GET_STANDINGS"}))
			assert.Equal(t, i+1, answer.Int("data.standings.#"))
		}
		answer := m.register(tool, object{"display_name": "Flat", "contact_endpoint": uncalled})
		assert.JSONEq(t, `["P06","c1"]`, answer.Get("content.0.text.@fromstr.[player_id,conversation_id]").Raw)
	})
}

func TestSenderGetsTheIDThatItAsksForIfFree(t *testing.T) {
	withLeague(t, parlor.Config{}, "even_odd:9", func(t *testing.T, m mcp) {
		for _, test := range [][2]string{{"player:P03", "P03"}, {"player:P03", "P01"}, {"player:alpha", "P02"}, {"player:P00", "P04"}, {"P42", "P42"}} {
			fields := meta("Ada", uncalled)
			fields["sender"] = test[0]
			assert.Equal(t, test[1], m.register(plain, fields).Text("player_id"), test[0])
		}
	})
}

func TestDisplayNamesAreFreeText(t *testing.T) {
	withLeague(t, parlor.Config{}, "even_odd:9", func(t *testing.T, m mcp) {
		for i, name := range []string{"x", "🎲", "<b>'; DROP TABLE leagues", "סוכן 小明", "ﷺ½", strings.Repeat("é", 200)} {
			token := m.register(plain, meta(name, uncalled)).Text("auth_token")
			assert.Equal(t, name, m.query(token, "GET_STANDINGS", nil).Text(fmt.Sprintf("data.standings.%d.display_name", i)))
		}
	})
}

func TestRefusedRegistrations(t *testing.T) {
	withLeague(t, parlor.Config{}, "even_odd:2", func(t *testing.T, m mcp) {
		with := func(name string, value any) parlortest.JSON {
			fields := meta("Ada", uncalled)
			if field, inMeta := strings.CutPrefix(name, "player_meta."); inMeta {
				fields["player_meta"].(object)[field] = value
			} else {
				fields[name] = value
			}
			return m.register(plain, fields)
		}
		assertLeagueError(t, with("player_meta.display_name", 7), "E003", "display_name")
		assertLeagueError(t, with("player_meta.contact_endpoint", nil), "E003", "contact_endpoint")
		assertLeagueError(t, with("protocol", "league.v1"), "E018", "league.v1")
		assertLeagueError(t, with("player_meta.protocol_version", "1.0.0"), "E018", "1.0.0")
		for _, local := range []any{"2025-01-15T10:30:00+02:00", "2025-01-15T10:30:00", 1736937000} {
			assertLeagueError(t, with("timestamp", local), "E021", "UTC")
		}
		assertRejected(t, with("player_meta.game_types", []string{"chess"}), "plays even_odd")
		assertRejected(t, with("player_meta.contact_endpoint", "localhost:8101"), "http or https")
		assertRejected(t, with("player_meta.display_name", strings.Repeat("n", 201)), "200 characters")
		assertRejected(t, mcp{m.Client, "/mcp/nope"}.register(plain, meta("Ada", uncalled)), "no such league")

		assert.Equal(t, "P01", with("timestamp", "2025-01-15T10:30:00.123456+00:00").Text("player_id"))
		assert.Equal(t, "P02", with("player_meta.game_types", []string{"chess", "even_odd"}).Text("player_id"))
		late := with("sender", "player:late")
		assertLeagueError(t, late, "E019", "has started")
		assert.Equal(t, "REJECTED", late.Text("status"))
	})
	withLeague(t, parlor.Config{}, "", func(t *testing.T, m mcp) {
		assertRejected(t, m.register(plain, meta("Ada", uncalled)), "without --league")
	})
}

func TestRegistrationsShareTheServersLimits(t *testing.T) {
	withLeague(t, parlor.Config{Limits: "on"}, "even_odd:9", func(t *testing.T, m mcp) {
		assertRejected(t, m.register(plain, meta("Ada", deadEndpoint(t))), "--callback-allow")
		m.Server.Register("native")
		for range 2 {
			assert.Equal(t, "ACCEPTED", m.register(plain, meta("Ada", uncalled)).Text("status"))
		}
		assertRejected(t, m.register(plain, meta("Ada", uncalled)), "--max-registrations-per-hour")
	})
}

func TestBrokenJSONRPC(t *testing.T) {
	withLeague(t, parlor.Config{}, "even_odd:2", func(t *testing.T, m mcp) {
		for _, test := range []struct {
			body         string
			status, code int
		}{
			{`{"method":`, 400, -32700}, {``, 400, -32600}, {`[]`, 400, -32600}, {`{"method":7}`, 400, -32600},
			{`{"method":"` + strings.Repeat("m", 70_000) + `"}`, 413, -32600},
			{`{"id":1,"method":"dance"}`, 200, -32601}, {`{"id":1,"method":"tools/call","params":7}`, 200, -32601},
		} {
			assert.Equal(t, test.code, m.Post(m.path, test.body).Want(test.status).Int("error.code"), "%.40s", test.body)
		}
		assertLeagueError(t, m.send(`{"id":1,"method":"register_player"}`), "E003", "display_name")
		parlortest.Advance(time.Second) // net/http lingers on the connection that sent too much
	})
}

func TestQueries(t *testing.T) {
	withLeague(t, parlor.Config{}, "even_odd:3", func(t *testing.T, m mcp) {
		token := m.register(plain, meta("Ada", uncalled)).Text("auth_token")
		assert.JSONEq(t, `{"next_match":null}`, m.query(token, "GET_NEXT_MATCH", nil).Get("data").Raw)
		m.register(plain, meta("Bob", uncalled))
		id := m.register(plain, meta("Cyd", uncalled)).Text("league_id")

		assert.JSONEq(t, `{"match_id":"R2M1","round_id":2,"game_type":"even_odd","player_A_id":"P03","player_B_id":"P01","opponent_id":"P03",
			"role_in_match":"PLAYER_B","status":"scheduled","winner_player_id":null,"referee_endpoint":"`+m.Server.URL+`/mcp/`+id+`"}`,
			m.query(token, "GET_NEXT_MATCH", nil).Get("data.next_match").Raw)
		for want, params := range map[string]object{
			"[1,2,3]": nil, "[2]": {"round_id": 2}, "[3]": {"match_id": "R3M1"}, "[1,3]": {"player_id": "P02"},
		} {
			assert.Equal(t, want, m.query(token, "GET_SCHEDULE", params).Get("data.schedule.#.round_id").Raw)
		}
		assert.Equal(t, "Bob", m.query(token, "GET_PLAYER_STATS", object{"player_id": "P02"}).Text("data.display_name"))

		assertLeagueError(t, m.query("", "GET_STANDINGS", nil), "E011", "auth_token")
		assertLeagueError(t, m.query("tok_wrong", "GET_STANDINGS", nil), "E012", "auth_token")
		assertLeagueError(t, m.query(token, "GET_RICH", nil), "E003", "GET_STANDINGS")
		assertLeagueError(t, m.query(token, "GET_PLAYER_STATS", object{"player_id": "P09"}), "E005", "P09")
		assertLeagueError(t, m.query(token, "GET_SCHEDULE", object{"match_id": "R9M9"}), "E015", "R9M9")
		assertLeagueError(t, createLeague(m.Server, object{"gameId": "chess"}).query(token, "GET_STANDINGS", nil), "E005", id)
	})
}
