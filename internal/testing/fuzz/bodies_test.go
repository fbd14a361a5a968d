package fuzz_test

import (
	"encoding/json"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

// example is a body, and the route that it is meant for. If the route has $INPUT, the body
// goes there instead: it is the query, or one part of the path.
type example struct{ route, body string }

// fuzzBodies sends each input to the route of one example: as the admin if it is one of the
// admin's, as ada if it is about her match, and otherwise as cyd. The answer must pass the
// check, and a refusal must leave the match as it was.
func fuzzBodies(f *testing.F, begin func(*scene) parlortest.Room, check func(*testing.T, parlortest.Response), examples []example) {
	for i, example := range examples {
		f.Add(uint8(i), example.body)
	}
	stage := newStage(f, begin)
	f.Fuzz(func(t *testing.T, index uint8, body string) {
		if containsURL(body) {
			return
		}
		c := stage.enter(t)
		aimed, sender := examples[int(index)%len(examples)], c.cyd
		if strings.Contains(aimed.route+aimed.body, "$ROOM") {
			sender = c.ada
		}
		if strings.Contains(aimed.route, "/admin/") {
			sender = c.server.Admin()
		}
		method, path, _ := strings.Cut(aimed.route, " ")
		path, content := placeInput(c.fill(path), c.fill(body))
		answer := sender.Do(method, path, content)
		require.Less(t, answer.Status, http.StatusInternalServerError, "%s", answer.Body)
		check(t, answer)
		refused, now := answer.Status >= http.StatusBadRequest, c.room.State()
		if refused {
			require.NotEqual(t, aimed.body, body, "an example that is refused leads the fuzzer nowhere: %s", answer.Body)
		}
		onlyRead := method == http.MethodGet
		if onlyRead || refused && answer.Body.Text("error") != "HASH_MISMATCH" { // that refusal also loses the round
			c.requireSamePosition(now)
		}
		c.leave((onlyRead || refused) && now == c.opening)
	})
	stage.close(f)
}

// refusesAt checks that an answer is JSON, unless it is a file, and that a refusal has text at a path.
func refusesAt(path string) func(*testing.T, parlortest.Response) {
	return func(t *testing.T, answer parlortest.Response) {
		if answer.Status == http.StatusOK && hasType(answer, "text/csv", "application/x-chess-pgn") {
			return
		}
		require.True(t, json.Valid([]byte(answer.Body)), "%s", answer.Body)
		if answer.Status >= http.StatusBadRequest {
			require.NotEmpty(t, answer.Body.Text(path), "%s", answer.Body)
		}
	}
}

func hasType(answer parlortest.Response, mediaTypes ...string) bool {
	mediaType, _, _ := strings.Cut(answer.Header.Get("Content-Type"), ";")
	return slices.Contains(mediaTypes, mediaType)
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
	fuzzBodies(f, againstBob("tic_tac_toe"), refusesAt("error.message"), []example{
		{"POST /api/players", `{"name":"$NEW"}`},
		{"POST /api/players", `{"name":"$NEW","email":"$NEW+bots@example.com"}`},
		{"POST /api/account/email", `{"email":"$NEW@example.com"}`},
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
	fuzzBodies(f, againstBob("tic_tac_toe"), refusesAt("error.message"), []example{
		{"GET /api/rooms/$ROOM/events?$INPUT", "sinceSeq=1&views=false&legal=false"},
		{"GET /api/rooms/$ROOM/text?$INPUT", "sinceSeq=1&untilSeq=4&name=Ada&name=Bob&reveal=true"},
		{"GET /api/rooms/$FINISHED/text?$INPUT", "untilSeq=7&reveal=true"},
		{"GET /api/rooms/$INPUT/record", "$FINISHED"},
		{"GET /api/rooms/$INPUT/pgn", "$FINISHED"},
		{"GET /api/rooms/$INPUT/provenance", "$ROOM"},
		{"GET /api/rooms/$INPUT/bets", "$UNSTARTED"},
		{"GET /api/tables?$INPUT", "gameId=tic_tac_toe&playerId=$ADA&limit=2"},
		{"GET /api/history/reasons?$INPUT", "limit=1"},
		{"GET /api/history?$INPUT", "playerId=$ADA&opponentId=$BOB&outcome=loss&reason=resignation&exhibitions=false"},
		{"GET /api/head-to-head?$INPUT", "playerId=$ADA&opponentId=$BOB&gameId=chess"},
		{"GET /api/players?$INPUT", "q=ad_%&limit=5&offset=1"},
		{"GET /api/players/$INPUT/achievements", "$ADA"},
		{"GET /api/players/$ADA/ratings?$INPUT", "gameId=chess&limit=2&offset=1"},
		{"GET /api/account/email?$INPUT", "token="},
		{"GET /api/seasons?$INPUT", "limit=1"},
		{"GET /api/leaderboard?$INPUT", "period=season&seasonId=$SEASON&gameId=chess"},
		{"GET /api/bettors?$INPUT", "period=all&playerId=$CYD"},
		{"GET /api/bettors?$INPUT", "seasonId=$SEASON&limit=1"},
		{"GET /api/wallet?$INPUT", "token="},
		{"GET /api/wallet/ledger?$INPUT", "limit=2&offset=0"},
		{"GET /api/admin/flags?$INPUT", "status=all&playerId=$ADA"},
		{"GET /api/admin/players/$INPUT", "$BOB"},
		{"GET /api/leagues/$LEAGUE?$INPUT", "limit=1&offset=1&playerId="},
		{"GET /api/leagues/$LEAGUE/standings.csv?$INPUT", "columns=all"},
		{"GET /api/leagues/$INPUT/matches.csv", "$LEAGUE"},
		{"POST /api/leagues/$LEAGUE/players/$INPUT/remove", "$BOB"},
		{"POST /api/leagues/$INPUT/withdraw", "$LEAGUE"},
		{"POST /api/leagues/$ABORTED/matches/$INPUT/replay", "R1M1"},
		{"POST /api/admin/flags/$INPUT/dismiss", "$FLAG"},
		{"POST /api/admin/flags/$INPUT/take-back", "$FLAG"},
	})
}

// FuzzPages checks that a refusal is a page too, and that no text of a request becomes markup.
func FuzzPages(f *testing.F) {
	const tag = "<unescaped"
	check := func(t *testing.T, answer parlortest.Response) {
		isFile := answer.Status == http.StatusOK && hasType(answer, "image/png", "text/javascript")
		require.True(t, isFile || hasType(answer, "text/html"), "%s", answer.Body)
		require.NotContains(t, answer.Body, tag)
	}
	const playerPage = 0
	f.Add(uint8(playerPage), `"></title></script>`+tag)
	fuzzBodies(f, againstBob("tic_tac_toe"), check, []example{
		playerPage: {"GET /players/$INPUT", "$ADA"},
		{"GET /matches?$INPUT", "player=$ADA&opponent=" + tag},
		{"GET /matches/$INPUT", "$FINISHED"},
		{"GET /embed/$INPUT", "$ROOM"},
		{"GET /join/$INPUT", "$UNSTARTED"},
		{"GET /games/$INPUT", "chess"},
		{"GET /leagues/$INPUT", "$LEAGUE"},
		{"GET /preview.png?$INPUT", "match=$ROOM&game=chess&player=$ADA&league=$LEAGUE"},
		{"GET /verify/$INPUT", "$CODE"},
		{"POST /verify/$CODE?$INPUT", "from=mail"},
	})
}

// commitment is the SHA-256 of "ROCK:" and the salt.
const salt, commitment = "A1b2C3d4E5f6G7h8", "5133c2127ce6275f98323c88be404abfc5e927039185502ab3c029c0aae9ba3d"

func FuzzArenaBodies(f *testing.F) {
	fuzzBodies(f, againstBob("rps"), refusesAt("message"), []example{
		{"POST /api/agents", `{"name":"$NEW","description":"d","authorEmail":"$NEW@example.com","avatarUrl":"$HOOK","callbackUrl":"$HOOK"}`},
		{"PUT /api/agents/me/settings", `{"autoRequeue":false,"maxConsecutiveMatches":3,"restBetweenSec":1,"allowedIps":["127.0.0.1","::1"]}`},
		{"POST /api/agents/me/email", `{"authorEmail":"$NEW@example.com"}`},
		{"POST /api/agents/me/qualify", `{"difficulty":"hard"}`},
		{"POST /api/queue/challenge", `{"opponentId":"$BOB"}`},
		{"POST /api/matches/$ROOM/rounds/1/commit", `{"hash":"` + commitment + `","prediction":"PAPER","agentId":"$ADA"}`},
		{"POST /api/matches/$ROOM/votes", `{"viewerId":"v","side":"A","roundNo":1}`},
		{"POST /api/matches/$UNSTARTED/bets", `{"side":"B","seat":1,"amount":50,"betId":"first"}`},
		{"GET /api/matches/$INPUT/bets", "$UNSTARTED"},
		{"GET /api/agents/$INPUT", "$BOB"},
		{"GET /api/agents/me/$INPUT", "email"},
		{"GET /api/rankings?$INPUT", "type=viewers&period=weekly&limit=5"},
		{"GET /api/rankings?$INPUT", "type=agents&seasonId=$SEASON&offset=1"},
	})
}

func FuzzArenaMoves(f *testing.F) {
	committed := func(c *scene) parlortest.Room {
		room := againstBob("rps")(c)
		for _, agent := range room.Players {
			agent.Post("/api/matches/"+room.ID+"/rounds/1/commit", object{"hash": commitment}).Want(http.StatusOK)
		}
		return room
	}
	fuzzBodies(f, committed, refusesAt("message"), []example{
		{"POST /api/matches/$ROOM/rounds/1/reveal", `{"move":"ROCK","salt":"` + salt + `","agentId":"$ADA"}`},
		{"POST /api/agents/me/qualify/$QUAL/move", `{"move":"ROCK"}`},
	})
}

func FuzzReversiBodies(f *testing.F) {
	fuzzBodies(f, againstBob("reversi"), refusesAt("error"), []example{
		{"POST /api/v1/games", `{"opponent":"$BOB","scheduled_at":"$SOON"}`},
		{"POST /api/v1/games", `{"opponent":"$BOB","scheduled_at":"$TOMORROW 15:00","move_timeout_sec":3,"color":"random","illegal_move_policy":"forfeit"}`},
		{"POST /api/v1/games/$ROOM/move", `{"move":"c4"}`},
		{"GET /api/v1/games/$ROOM/live?$INPUT", "viewer=0123456789abcdef0123456789abcdef"},
		{"GET /api/v1/games/viewers?$INPUT", "ids=$ROOM,$UNSTARTED,none"},
		{"GET /api/v1/schedule?$INPUT", "recent=2"},
		{"GET /api/v1/users/opponents?$INPUT", "limit=2&offset=1"},
		{"GET /api/v1/players/$INPUT", "$BOB"},
	})
}

func FuzzLeagueCalls(f *testing.F) {
	const (
		route    = "POST /mcp/$PARITY"
		envelope = `"protocol":"league.v2","sender":"player:P02","timestamp":"2030-01-31T15:00:00Z","conversation_id":"c",`
		meta     = `"player_meta":{"display_name":"Ada","protocol_version":"2.1","game_types":["even_odd"],"contact_endpoint":"$HOOK"}`
		register = `{"jsonrpc":"2.0","id":1,"method":"register_player","params":{` + envelope + meta + `}}`
		notify   = `{"jsonrpc":"2.0","method":"withdraw_player","params":{"auth_token":"$TOKEN"}}`
	)
	check := func(t *testing.T, answer parlortest.Response) {
		if answer.Status != http.StatusNoContent { // a notification gets no answer
			refusesAt("error.message")(t, answer)
		}
	}
	fuzzBodies(f, againstBob("even_odd"), check, []example{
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
