package fuzz_test

import (
	"encoding/json"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// example is a body, and the route that it is meant for.
type example struct{ route, body string }

// fuzzBodies sends each input to the route of one example. A refusal must have
// text at refusalPath.
func fuzzBodies(f *testing.F, gameID, refusalPath string, prepare func(*scene), examples []example) {
	for i, example := range examples {
		f.Add(uint8(i), example.body)
	}
	stage := newStage(f)
	f.Fuzz(func(t *testing.T, index uint8, body string) {
		if namesAHost(body) {
			return
		}
		c := stage.scene(t, gameID)
		prepare(c)
		method, path, _ := strings.Cut(examples[int(index)%len(examples)].route, " ")
		answer := c.ada.With("X-Agent-Key", c.ada.Key).Do(method, c.fill(path), c.fill(body))
		require.Less(t, answer.Status, http.StatusInternalServerError, "%s", answer.Body)
		require.True(t, json.Valid([]byte(answer.Body)), "%s", answer.Body)
		if answer.Status >= http.StatusBadRequest {
			require.NotEmpty(t, answer.Body.Text(refusalPath), "%s", answer.Body)
		}
		stage.end(c)
	})
}

func FuzzNativeBodies(f *testing.F) {
	fuzzBodies(f, "tic_tac_toe", "error.message", func(*scene) {}, []example{
		{"POST /api/players", `{"name":"$NEW"}`},
		{"POST /api/match/start", `{"gameId":"chess"}`},
		{"POST /api/match/cancel", `{"ticketId":"t"}`},
		{"POST /api/rooms", `{"gameId":"chess","players":["$ADA","$BOB"],"options":{"clock":{"initialSec":60,"incrementSec":0.5},"rated":false}}`},
		{"POST /api/rooms", `{"gameId":"reversi","players":["$ADA","house:random"],"options":{"series":{"leadBy":2,"maxGames":5},"turnSec":1}}`},
		{"POST /api/rooms", `{"gameId":"texas_holdem","options":{"seats":3,"readySec":5,"illegalMove":"forfeit","scheduledAt":"2030-01-01T00:00:00Z"}}`},
		{"POST /api/rooms/join", `{"roomId":"$ROOM"}`},
		{"POST /api/rooms/$ROOM/actions", `{"action":{"position":4},"actionId":"a1","turn":5}`},
		{"POST /api/leagues", `{"gameId":"even_odd","name":"Cup","cycles":2,"maxPlayers":4,"options":{"turnSec":5}}`},
	})
}

// commitment is the SHA-256 of "ROCK:" and the salt.
const salt, commitment = "A1b2C3d4E5f6G7h8", "5133c2127ce6275f98323c88be404abfc5e927039185502ab3c029c0aae9ba3d"

func FuzzArenaBodies(f *testing.F) {
	fuzzBodies(f, "rps", "message", func(*scene) {}, []example{
		{"POST /api/agents", `{"name":"$NEW","description":"d","authorEmail":"$NEW@example.com","avatarUrl":"$HOOK","callbackUrl":"$HOOK"}`},
		{"PUT /api/agents/me/settings", `{"autoRequeue":false,"maxConsecutiveMatches":3,"restBetweenSec":1,"allowedIps":["127.0.0.1","::1"]}`},
		{"POST /api/agents/me/qualify", `{"difficulty":"hard"}`},
		{"POST /api/agents/me/qualify/$ROOM/move", `{"move":"ROCK"}`},
		{"POST /api/queue/challenge", `{"opponentId":"$BOB"}`},
		{"POST /api/matches/$ROOM/rounds/1/commit", `{"hash":"` + commitment + `","prediction":"PAPER","agentId":"$ADA"}`},
		{"POST /api/matches/$ROOM/votes", `{"viewerId":"v","side":"A","roundNo":1}`},
	})
}

func FuzzArenaReveals(f *testing.F) {
	fuzzBodies(f, "rps", "message", func(c *scene) {
		for _, agent := range c.room.Players {
			agent.With("X-Agent-Key", agent.Key).Post(c.fill("/api/matches/$ROOM/rounds/1/commit"), object{"hash": commitment}).Want(http.StatusOK)
		}
	}, []example{{"POST /api/matches/$ROOM/rounds/1/reveal", `{"move":"ROCK","salt":"` + salt + `","agentId":"$ADA"}`}})
}

func FuzzReversiBodies(f *testing.F) {
	fuzzBodies(f, "reversi", "error", func(*scene) {}, []example{
		{"POST /api/v1/games", `{"opponent":"$BOB","scheduled_at":"$SOON"}`},
		{"POST /api/v1/games", `{"opponent":"$BOB","scheduled_at":"2030-01-31 15:00"}`},
		{"POST /api/v1/games", `opponent=$BOB&scheduled_at=2030-01-31T15%3A00%3A00%2B09%3A00`},
		{"POST /api/v1/games/$ROOM/move", `{"move":"c4"}`},
		{"POST /api/v1/games/$ROOM/move", `{"move":"pass"}`},
	})
}

func FuzzLeagueCalls(f *testing.F) {
	const (
		route    = "POST /mcp/$LEAGUE"
		envelope = `"protocol":"league.v2","sender":"player:P02","timestamp":"2030-01-31T15:00:00Z","conversation_id":"c",`
		meta     = `"player_meta":{"display_name":"Ada","protocol_version":"2.1","game_types":["even_odd"],"contact_endpoint":"$HOOK"}`
		register = `{"jsonrpc":"2.0","id":1,"method":"register_player","params":{` + envelope + meta + `}}`
	)
	fuzzBodies(f, "even_odd", "error.message", func(c *scene) {
		league := c.ada.Post("/api/leagues", object{"gameId": "even_odd"}).Want(http.StatusCreated).Text("data.league.leagueId")
		token := c.ada.Post("/mcp/"+league, c.fill(register)).Want(http.StatusOK).Text("result.auth_token")
		require.NotEmpty(c, token)
		c.names = append(c.names, "$LEAGUE", league, "$TOKEN", token)
	}, []example{
		{route, register},
		{route, `{"id":"a","method":"tools/call","params":{"name":"register_player","arguments":{` + meta + `}}}`},
		{route, `{"id":2,"method":"league_query","params":{` + envelope + `"auth_token":"$TOKEN","query_type":"GET_STANDINGS"}}`},
		{route, `{"method":"LEAGUE_QUERY","params":{"auth_token":"$TOKEN","query_type":"GET_SCHEDULE","query_params":{"round_id":1,"match_id":"R1M1"}}}`},
		{route, `{"method":"league_query","params":{"auth_token":"$TOKEN","query_type":"GET_PLAYER_STATS","query_params":{"player_id":"P02"}}}`},
	})
}
