package fuzz_test

import (
	"encoding/json"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

// example is a body, and the route that it is meant for. If the route has $INPUT, the body
// goes there instead: it is the query, or one part of the path.
type example struct{ route, body string }

// fuzzBodies sends each input to the route of one example: as the admin if it is one of the
// admin's, as ada if it is about her match, and otherwise as cyd. A refusal must have text at refusalPath, and
// leave the match as it was.
func fuzzBodies(f *testing.F, gameID, refusalPath string, prepare func(*scene), examples []example) {
	for i, example := range examples {
		f.Add(uint8(i), example.body)
	}
	stage := newStage(f)
	f.Fuzz(func(t *testing.T, index uint8, body string) {
		if containsURL(body) {
			return
		}
		c := stage.scene(t, gameID)
		prepare(c)
		aimed, sender, before := examples[int(index)%len(examples)], c.cyd, c.position()
		if strings.Contains(aimed.route+aimed.body, "$ROOM") {
			sender = c.ada
		}
		if strings.Contains(aimed.route, "/admin/") {
			sender = c.ada.Server.Admin()
		}
		method, path, _ := strings.Cut(aimed.route, " ")
		path, content := placeInput(c.fill(path), c.fill(body))
		answer := sender.Do(method, path, content)
		require.Less(t, answer.Status, http.StatusInternalServerError, "%s", answer.Body)
		isNotification := answer.Status == http.StatusNoContent && strings.HasPrefix(path, "/mcp")
		isSheet := answer.Status == http.StatusOK && strings.HasPrefix(answer.Header.Get("Content-Type"), "text/csv")
		require.True(t, isNotification || isSheet || json.Valid([]byte(answer.Body)), "%s", answer.Body)
		if answer.Status >= http.StatusBadRequest {
			require.NotEqual(t, aimed.body, body, "an example that is refused leads the fuzzer nowhere: %s", answer.Body)
			require.NotEmpty(t, answer.Body.Text(refusalPath), "%s", answer.Body)
			if answer.Body.Text("error") != "HASH_MISMATCH" { // this refusal also loses the round
				require.Equal(t, before, c.position())
			}
		}
		stage.end(c)
	})
}

// placeInput returns the path and the body of a request that carries the input.
func placeInput(route, input string) (path string, body any) {
	if !strings.Contains(route, "$INPUT") {
		return route, input
	}
	escaped := url.PathEscape(input) // this leaves & and = as they are
	return strings.Replace(route, "$INPUT", escaped, 1), nil
}

func FuzzNativeBodies(f *testing.F) {
	fuzzBodies(f, "tic_tac_toe", "error.message", func(c *scene) {
		ticket := c.cyd.Post("/api/match/start", nil).Want(http.StatusOK).Get("data.ticket")
		if ticket.Get("status").Str == "matched" { // it was matched with the player cyd of an earlier input
			c.cyd.Post("/api/rooms/"+ticket.Get("roomId").Str+"/resign", nil).Want(http.StatusOK)
			ticket = c.cyd.Post("/api/match/start", nil).Want(http.StatusOK).Get("data.ticket")
		}
		c.names = append(c.names, "$TICKET", ticket.Get("ticketId").Str, "$UNSTARTED", parlortest.NewRoom("gomoku", nil, c.ada, c.bob).ID)
	}, []example{
		{"POST /api/players", `{"name":"$NEW"}`},
		{"POST /api/match/start", `{"gameId":"chess"}`},
		{"POST /api/match/cancel", `{"ticketId":"$TICKET"}`},
		{"POST /api/rooms", `{"gameId":"chess","players":["$CYD","$BOB"],"options":{"clock":{"initialSec":60,"incrementSec":0.5},"rated":false}}`},
		{"POST /api/rooms", `{"gameId":"reversi","players":["$CYD","house:random"],"options":{"series":{"leadBy":2,"maxGames":5},"turnSec":1}}`},
		{"POST /api/rooms", `{"gameId":"texas_holdem","options":{"seats":3,"readySec":5,"illegalMove":"forfeit","scheduledAt":"$SOON"}}`},
		{"POST /api/rooms/join", `{"roomId":"$ROOM"}`},
		{"POST /api/rooms/$ROOM/actions", `{"action":{"position":4},"actionId":"a1","turn":5}`},
		{"POST /api/rooms/$UNSTARTED/bets", `{"seat":1,"amount":50,"betId":"first"}`},
		{"POST /api/leagues", `{"gameId":"even_odd","name":"Cup","cycles":2,"maxPlayers":4,"options":{"turnSec":5}}`},
		{"POST /api/leagues", `{"gameId":"texas_holdem","format":"swiss","roundCount":3,"startsAt":"$SOON","options":{"seats":3}}`},
		{"POST /api/leagues", `{"gameId":"chess","format":"knockout","maxTieMatches":2,"openings":[[{"move":"e2e4"}],{"fen":"` + endgame + `"}]}`},
		{"POST /api/rooms", `{"gameId":"chess","options":{"fen":"` + endgame + `","opening":[{"move":"a2a3"}],"liveNotes":true}}`},
		{"POST /api/rooms/$ROOM/actions", `{"action":{"position":4},"note":"The centre","eval":0.3}`},
		{"POST /api/rooms/$ROOM/actions", `{"action":"b2","actionId":"a1"}`},
		{"POST /api/rooms/$ROOM/parse", `{"text":"b2","turn":5}`},
		{"POST /api/rooms/$ROOM/fault", `{"kind":"crash","cause":"it crashed","stderr":"line 1\nline 2"}`},
		{"POST /api/rooms/$ROOM/resign", `{"fault":{"kind":"timeout","cause":"it hung"}}`},
		{"POST /api/admin/seasons", `{"name":"$NEW"}`},
	})
}

const endgame = "4k3/pppp4/8/8/8/8/PPPP4/4K3 w"

func FuzzQueriesAndPaths(f *testing.F) {
	fuzzBodies(f, "tic_tac_toe", "[error.message,message].0", func(c *scene) {
		league := c.cyd.Post("/api/leagues", object{"gameId": "gomoku", "format": "swiss"}).Want(http.StatusCreated).Text("data.league.leagueId")
		for _, player := range c.room.Players {
			player.Post("/api/leagues/"+league+"/join", nil).Want(http.StatusOK)
		}
		c.names = append(c.names, "$LEAGUE", league)
	}, []example{
		{"GET /api/rooms/$ROOM/events?$INPUT", "sinceSeq=1&views=false&legal=false"},
		{"GET /api/rooms/$ROOM/text?$INPUT", "sinceSeq=1&untilSeq=4&name=Ada&name=Bob&reveal=true"},
		{"GET /api/history?$INPUT", "playerId=$ADA&opponentId=$BOB&outcome=loss&reason=resignation&exhibitions=false"},
		{"GET /api/head-to-head?$INPUT", "playerId=$ADA&opponentId=$BOB&gameId=chess"},
		{"GET /api/players?$INPUT", "q=ad_%&limit=5&offset=1"},
		{"GET /api/players/$INPUT/achievements", "$ADA"},
		{"GET /api/leaderboard?$INPUT", "period=season&seasonId=&gameId=chess"},
		{"GET /api/bettors?$INPUT", "period=all&playerId=$CYD"},
		{"GET /api/wallet/ledger?$INPUT", "limit=2&offset=0"},
		{"GET /api/rankings?$INPUT", "type=viewers&period=weekly&limit=5"},
		{"GET /api/admin/flags?$INPUT", "status=all&playerId=$ADA"},
		{"GET /api/admin/players/$INPUT", "$BOB"},
		{"GET /api/leagues/$LEAGUE?$INPUT", "limit=1&offset=1&playerId="},
		{"GET /api/leagues/$LEAGUE/standings.csv?$INPUT", "columns=all"},
		{"POST /api/leagues/$LEAGUE/players/$INPUT/remove", "$BOB"},
	})
}

// commitment is the SHA-256 of "ROCK:" and the salt.
const salt, commitment = "A1b2C3d4E5f6G7h8", "5133c2127ce6275f98323c88be404abfc5e927039185502ab3c029c0aae9ba3d"

func FuzzArenaBodies(f *testing.F) {
	fuzzBodies(f, "rps", "message", func(c *scene) {
		c.names = append(c.names, "$UNSTARTED", parlortest.NewRoom("rps", nil, c.ada, c.bob).ID)
	}, []example{
		{"POST /api/agents", `{"name":"$NEW","description":"d","authorEmail":"$NEW@example.com","avatarUrl":"$HOOK","callbackUrl":"$HOOK"}`},
		{"PUT /api/agents/me/settings", `{"autoRequeue":false,"maxConsecutiveMatches":3,"restBetweenSec":1,"allowedIps":["127.0.0.1","::1"]}`},
		{"POST /api/agents/me/qualify", `{"difficulty":"hard"}`},
		{"POST /api/queue/challenge", `{"opponentId":"$BOB"}`},
		{"POST /api/matches/$ROOM/rounds/1/commit", `{"hash":"` + commitment + `","prediction":"PAPER","agentId":"$ADA"}`},
		{"POST /api/matches/$ROOM/votes", `{"viewerId":"v","side":"A","roundNo":1}`},
		{"POST /api/matches/$UNSTARTED/bets", `{"side":"B","seat":1,"amount":50,"betId":"first"}`},
	})
}

func FuzzArenaMoves(f *testing.F) {
	fuzzBodies(f, "rps", "message", func(c *scene) {
		for _, agent := range c.room.Players {
			agent.Post(c.fill("/api/matches/$ROOM/rounds/1/commit"), object{"hash": commitment}).Want(http.StatusOK)
		}
		c.names = append(c.names, "$QUAL", c.cyd.Post("/api/agents/me/qualify", nil).Want(http.StatusOK).Text("qualMatchId"))
	}, []example{
		{"POST /api/matches/$ROOM/rounds/1/reveal", `{"move":"ROCK","salt":"` + salt + `","agentId":"$ADA"}`},
		{"POST /api/agents/me/qualify/$QUAL/move", `{"move":"ROCK"}`},
	})
}

func FuzzReversiBodies(f *testing.F) {
	fuzzBodies(f, "reversi", "error", func(c *scene) {
		c.names = append(c.names, "$TOMORROW", time.Now().AddDate(0, 0, 1).Format("2006/1/2"))
	}, []example{
		{"POST /api/v1/games", `{"opponent":"$BOB","scheduled_at":"$SOON"}`},
		{"POST /api/v1/games", `{"opponent":"$BOB","scheduled_at":"$TOMORROW 15:00","move_timeout_sec":3,"color":"random","illegal_move_policy":"forfeit"}`},
		{"POST /api/v1/games/$ROOM/move", `{"move":"c4"}`},
	})
}

func FuzzLeagueCalls(f *testing.F) {
	const (
		route    = "POST /mcp/$LEAGUE"
		envelope = `"protocol":"league.v2","sender":"player:P02","timestamp":"2030-01-31T15:00:00Z","conversation_id":"c",`
		meta     = `"player_meta":{"display_name":"Ada","protocol_version":"2.1","game_types":["even_odd"],"contact_endpoint":"$HOOK"}`
		register = `{"jsonrpc":"2.0","id":1,"method":"register_player","params":{` + envelope + meta + `}}`
		notify   = `{"jsonrpc":"2.0","method":"withdraw_player","params":{"auth_token":"$TOKEN"}}`
	)
	fuzzBodies(f, "even_odd", "error.message", func(c *scene) {
		league := c.ada.Post("/api/leagues", object{"gameId": "even_odd"}).Want(http.StatusCreated).Text("data.league.leagueId")
		token := c.ada.Post("/mcp/"+league, c.fill(register)).Want(http.StatusOK).Text("result.auth_token")
		require.NotEmpty(c, token)
		c.names = append(c.names, "$LEAGUE", league, "$TOKEN", token)
	}, []example{
		{route, register},
		{route, notify},
		{route, `[` + notify + `,` + notify + `]`},
		{route, `[` + register + `,` + notify + `,{"id":null,"method":"league_query"},7]`},
		{route, `{"id":"a","method":"tools/call","params":{"name":"register_player","arguments":{` + meta + `}}}`},
		{route, `{"id":2,"method":"league_query","params":{` + envelope + `"auth_token":"$TOKEN","query_type":"GET_STANDINGS"}}`},
		{route, `{"method":"LEAGUE_QUERY","params":{"auth_token":"$TOKEN","query_type":"GET_SCHEDULE","query_params":{"round_id":1,"match_id":"R1M1"}}}`},
		{route, `{"method":"league_query","params":{"auth_token":"$TOKEN","query_type":"GET_PLAYER_STATS","query_params":{"player_id":"P02"}}}`},
	})
}
