package rest_test

import (
	"bufio"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

type object = parlortest.Object

func TestMain(m *testing.M) { parlortest.Main(m) }

func TestBadRequestGetsItsStatusCodeAndCauseAndChangesNothing(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{})
	ada, bob, eve, nobody := server.Register("ada"), server.Register("bob"), server.Register("eve"), server.Stranger()
	slow := object{"turnSec": 3600, "readySec": 3600}
	room, waiting := parlortest.NewRoom("tic_tac_toe", slow, ada, bob).Start(), parlortest.NewRoom("chess", slow, ada, bob)
	before := nobody.Get("/api/lobby").Body
	options := func(text string) string { return `{"gameId":"rps","options":` + text + "}" }

	for _, bad := range []struct {
		client      *parlortest.Client
		route, body string
		status      int
		code, cause string
	}{
		{nobody, "GET /api/nothing", ``, 404, "NOT_FOUND", "/api/nothing"},
		{nobody, "DELETE /api/rooms", ``, 405, "METHOD_NOT_ALLOWED", "GET or POST"},
		{nobody, "POST /api/players", `name=cyd`, 400, "MESSAGE_MALFORMED", "not valid at byte 2"},
		{nobody, "POST /api/players", `["cyd"]`, 400, "MESSAGE_MALFORMED", "must be an object"},
		{nobody, "POST /api/players", `{"name":123}`, 400, "MESSAGE_MALFORMED", "name must be a string"},
		{nobody, "POST /api/players", "{\"name\":\"Zo\xeb\"}", 400, "MESSAGE_MALFORMED", "UTF-8"},
		{nobody, "POST /api/players", strings.Repeat(" ", 64<<10+1), 413, "MESSAGE_TOO_LARGE", "65536"},
		{nobody, "POST /api/players", strings.Repeat("[", 33), 400, "MESSAGE_TOO_DEEP", "32"},
		{nobody, "POST /api/players", ``, 400, "NAME_INVALID", "2 to 32"},
		{nobody, "POST /api/players", `{"name":"` + strings.Repeat("é", 33) + `"}`, 400, "NAME_INVALID", "not 33"},
		{nobody, "POST /api/players", `{"name":"<b>cyd"}`, 400, "NAME_INVALID", "'<'"},
		{nobody, "POST /api/players", `{"name":"ＡＤＡ"}`, 409, "NAME_TAKEN", `"ADA"`},
		{nobody, "GET /api/players/zed", ``, 404, "PLAYER_NOT_FOUND", "zed"},
		{nobody, "GET /api/games/go/meta", ``, 404, "GAME_NOT_FOUND", "try one of"},
		{nobody, "GET /api/history?limit=201", ``, 400, "MESSAGE_MALFORMED", "limit must be a whole number from 1 to 200"},
		{nobody, "GET /api/lobby?offset=-1", ``, 400, "MESSAGE_MALFORMED", "offset"},
		{nobody, "GET /api/leaderboard?limit=ten", ``, 400, "MESSAGE_MALFORMED", `"ten"`},
		{nobody, "GET /api/lobby?token=a.b.c", ``, 401, "AUTH_TOKEN_INVALID", "JWT"},
		{nobody, "GET /api/rooms", ``, 401, "AUTH_TOKEN_REQUIRED", "Bearer"},
		{nobody, "POST /api/auth/token", ``, 401, "AUTH_TOKEN_REQUIRED", "Bearer"},
		{nobody, "POST /api/match/start", ``, 401, "AUTH_TOKEN_REQUIRED", "Bearer"},
		{nobody, "POST /api/rooms", `{"gameId":"chess"}`, 401, "AUTH_TOKEN_REQUIRED", "Bearer"},
		{nobody, "POST " + room.Path("/resign"), ``, 401, "AUTH_TOKEN_REQUIRED", "Bearer"},
		{server.Admin(), "POST " + room.Path("/resign"), ``, 403, "FORBIDDEN", "admin key"},
		{ada, "POST /api/match/start", `{"gameId":"go"}`, 404, "GAME_NOT_FOUND", `"go"`},
		{ada, "POST /api/match/cancel", ``, 400, "MESSAGE_MALFORMED", "ticketId"},
		{ada, "POST /api/match/cancel", `{"ticketId":"q-1"}`, 404, "TICKET_NOT_FOUND", "q-1"},
		{ada, "POST /api/rooms", ``, 400, "MESSAGE_MALFORMED", "gameId is required"},
		{ada, "POST /api/rooms", `{"gameId":"chess","players":"bob"}`, 400, "MESSAGE_MALFORMED", "players must be a list"},
		{ada, "POST /api/rooms", `{"gameId":"chess","players":["ada",2]}`, 400, "MESSAGE_MALFORMED", "each of players must be a string"},
		{ada, "POST /api/rooms", `{"gameId":"chess","players":["bob","eve"]}`, 403, "FORBIDDEN", "must include you"},
		{ada, "POST /api/rooms", `{"gameId":"chess","players":["ada","zed"]}`, 404, "PLAYER_NOT_FOUND", "zed"},
		{ada, "POST /api/rooms", `{"gameId":"chess","players":["ada","strong"]}`, 404, "PLAYER_NOT_FOUND", "house:strong"},
		{ada, "POST /api/rooms", `{"gameId":"chess","players":["ada","house:x"]}`, 404, "PLAYER_NOT_FOUND", "house:random"},
		{ada, "POST /api/rooms", `{"gameId":"chess","players":["ada","ada"]}`, 400, "PLAYERS_INVALID", "two seats"},
		{ada, "POST /api/rooms", `{"gameId":"chess","players":["ada","bob","eve"]}`, 400, "PLAYERS_INVALID", "at most 2"},
		{ada, "POST /api/rooms", options(`5`), 400, "OPTION_INVALID", "JSON object"},
		{ada, "POST /api/rooms", options(`{"turnsec":5}`), 400, "OPTION_INVALID", `no option "turnsec"`},
		{ada, "POST /api/rooms", options(`{"turnSec":"5"}`), 400, "OPTION_INVALID", "turnSec must be a number"},
		{ada, "POST /api/rooms", options(`{"winScore":0}`), 400, "OPTION_INVALID", "winScore must be from 1"},
		{ada, "POST /api/rooms/join", ``, 400, "ROOM_ID_REQUIRED", "roomId"},
		{ada, "GET /api/rooms/a%2Fb", ``, 404, "ROOM_NOT_FOUND", `"a/b"`},
		{ada, "GET " + room.Path("/events?sinceSeq=x"), ``, 400, "MESSAGE_MALFORMED", "sinceSeq"},
		{ada, "GET " + room.Path("/events?sinceSeq=6"), ``, 409, "SEQUENCE_AHEAD", "only reached 5"},
		{ada, "GET " + room.Path("/record"), ``, 409, "MATCH_NOT_FINISHED", "when its match ends"},
		{ada, "POST " + room.Path("/actions"), ``, 400, "ACTION_INVALID", "action is required, and must be a JSON object or a string"},
		{ada, "POST " + room.Path("/actions"), `{"action":4}`, 400, "ACTION_INVALID", "or a string"},
		{ada, "POST " + room.Path("/actions"), `{"position":4,"turn":2}`, 409, "ACTION_STALE", "open turn is 5"},
		{ada, "POST " + waiting.Path("/actions"), `{"action":{}}`, 409, "ROOM_NOT_ACTIVE", "not started"},
		{eve, "POST " + room.Path("/actions"), `{"position":4}`, 403, "ROOM_NOT_MEMBER", room.ID},
		{eve, "POST " + waiting.Path("/ready"), ``, 403, "ROOM_NOT_MEMBER", waiting.ID},
		{eve, "POST /api/rooms/join", `{"roomId":"` + waiting.ID + `"}`, 409, "ROOM_FULL", "2 seats"},
	} {
		method, path, _ := strings.Cut(bad.route, " ")
		response := bad.client.Do(method, path, bad.body)
		assert.True(t, response.Refused(bad.status, bad.code, bad.cause).Get("error.details").IsObject(), bad.route)
		assert.Equal(t, "application/json; charset=utf-8", response.Header.Get("Content-Type"))
		assert.Equal(t, bad.status == 401, response.Header.Get("WWW-Authenticate") == "Bearer")
		assert.Equal(t, bad.status == 405, response.Header.Get("Allow") == "GET, POST")
	}
	assert.Equal(t, before, nobody.Get("/api/lobby").Body)
}

func TestBodyIsReadWhateverItsTypeAndEncoding(t *testing.T) {
	t.Parallel()
	client := parlortest.Start(t, parlor.Config{}).Stranger().With("Content-Type", "application/x-www-form-urlencoded")
	for name, encode := range map[string]func(string) (string, error){
		"größe-8":   unicode.UTF8.NewEncoder().String,
		"größe-bom": unicode.UTF8BOM.NewEncoder().String,
		"größe-le":  unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String,
		"größe-be":  unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String,
	} {
		body, err := encode("{\r\n  \"name\": \"" + name + "\"\r\n}\r\n")
		require.NoError(t, err)
		assert.Equal(t, name, client.Post("/api/players", body).Want(http.StatusCreated).Text("data.name"))
	}
}

func TestBodyThatNeverArrivesDoesNotHoldTheConnection(t *testing.T) {
	t.Parallel()
	parlortest.Bubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		for route, status := range map[string]int{"/api/players": 400, "/api/auth/token": 401} { // one reads it, one does not
			conn, err := server.HTTP.Transport.(*http.Transport).DialContext(t.Context(), "", "")
			require.NoError(t, err)
			defer conn.Close()
			require.NoError(t, conn.SetDeadline(time.Now().Add(16*time.Second)))
			_, err = io.WriteString(conn, "POST "+route+" HTTP/1.1\r\nHost: parlor\r\nContent-Length: 99\r\n\r\n{")
			require.NoError(t, err)
			response, err := http.ReadResponse(bufio.NewReader(conn), nil)
			require.NoError(t, err, route)
			assert.Equal(t, status, response.StatusCode)
			assert.True(t, response.Close)
			assert.NoError(t, response.Body.Close())
		}
	})
}

func TestOtherSitesMayWriteOnlyIfNamed(t *testing.T) {
	t.Parallel()
	const friend, foe = "https://friend.example", "https://foe.example"
	server := parlortest.Start(t, parlor.Config{AllowOrigin: []string{"HTTPS://Friend.example:443/"}, PublicURL: "https://own.example"})
	ada := server.Register("ada")
	for origin, allowed := range map[string]bool{friend: true, "https://own.example": true, foe: false, "null": false, friend + ":8443": false} {
		page := ada.With("Origin", origin).With("Sec-Fetch-Site", "cross-site")
		preflight := page.With("Access-Control-Request-Method", "POST").With("Access-Control-Request-Headers", "authorization").
			Do(http.MethodOptions, "/api/auth/token", nil)
		write, socket := page.Post("/api/auth/token", nil), page.Dial()
		for _, response := range []parlortest.Response{preflight, write, page.Get("/api/games")} {
			assert.Equal(t, allowed, response.Header.Get("Access-Control-Allow-Origin") == origin, origin)
		}
		if allowed {
			write.Want(http.StatusOK)
			assert.Equal(t, "authorization", preflight.Header.Get("Access-Control-Allow-Headers"))
			assert.Empty(t, socket.Pending())
		} else {
			write.Refused(http.StatusForbidden, "ORIGIN_NOT_ALLOWED", origin)
			socket.Refused("ORIGIN_NOT_ALLOWED", origin)
		}
		assert.Empty(t, page.DialPath("/ws/watch").Pending(), "any page may watch")
	}
	ada.With("Origin", server.URL).Post("/api/auth/token", nil).Want(http.StatusOK)

	open := parlortest.Start(t, parlor.Config{AllowOrigin: []string{"*"}})
	response := open.Stranger().With("Origin", foe).Post("/api/players", object{"name": "ada"})
	response.Want(http.StatusCreated)
	assert.Equal(t, "*", response.Header.Get("Access-Control-Allow-Origin"))
}

func TestATokenCannotRenewItself(t *testing.T) {
	parlortest.Bubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		ada := server.Register("ada")
		parlortest.Advance(23 * time.Hour)
		assert.Equal(t, 86400, ada.Post("/api/auth/token", nil).Want(http.StatusOK).Int("data.expiresIn"))
		ada.Key = ada.Token
		assert.Equal(t, 3600, ada.Post("/api/auth/token", nil).Want(http.StatusOK).Int("data.expiresIn"))
	})
}
