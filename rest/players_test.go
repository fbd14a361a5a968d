package rest_test

import (
	"net/http"
	"net/url"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestRegistrationGivesAKeyAndATokenThatBothWork(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{})
	for name, id := range map[string]string{"Ada_1-x": "agent-ada_1-x", "Straße": "agent-strasse", "将棋さん": "agent-将棋さん", "हिन्दी": "agent-हिन्दी"} {
		player := server.Register(name)
		assert.Equal(t, id, player.ID)
		assert.Regexp(t, `^ak_live_[a-z0-9]{32}$`, player.Key)
		issued := player.Post("/api/auth/token", nil).Want(http.StatusOK)
		assert.Equal(t, 86400, issued.Int("data.expiresIn"))
		for _, token := range []string{player.Token, issued.Text("data.token")} {
			player.With("Authorization", "bearer "+token).Get("/api/rooms").Want(http.StatusOK)
		}
		profile := server.Stranger().Get("/api/players/" + url.PathEscape(id)).Want(http.StatusOK)
		assert.Equal(t, name, profile.Text("data.player.name"))
		assert.NotContains(t, profile, "ak_live_")
	}
}

func TestTokenFromAnotherServiceCreatesItsPlayer(t *testing.T) {
	t.Parallel()
	const secret = "a secret that two services share"
	server := parlortest.Start(t, parlor.Config{JWTSecret: secret + "\n"})
	bearer := func(method jwt.SigningMethod, key string, claims jwt.MapClaims) *parlortest.Client {
		token, err := jwt.NewWithClaims(method, claims).SignedString([]byte(key))
		require.NoError(t, err)
		return &parlortest.Client{Server: server, Key: token}
	}
	soon, hs256 := time.Now().Add(time.Hour).Unix(), jwt.SigningMethodHS256
	for cause, client := range map[string]*parlortest.Client{
		"no exp":        bearer(hs256, secret, jwt.MapClaims{"sub": "u1"}),
		"expired":       bearer(hs256, secret, jwt.MapClaims{"sub": "u1", "exp": 1}),
		"not valid yet": bearer(hs256, secret, jwt.MapClaims{"sub": "u1", "exp": soon, "nbf": soon}),
		"signature":     bearer(hs256, "another", jwt.MapClaims{"sub": "u1", "exp": soon}),
		"HS256":         bearer(jwt.SigningMethodHS512, secret, jwt.MapClaims{"sub": "u1", "exp": soon}),
		"sub must be":   bearer(hs256, secret, jwt.MapClaims{"exp": soon}),
		`"house:"`:      bearer(hs256, secret, jwt.MapClaims{"sub": "house:random", "exp": soon}),
	} {
		client.Get("/api/rooms").Refused(http.StatusUnauthorized, "AUTH_TOKEN_INVALID", cause)
	}
	server.Stranger().Get("/api/players/u1").Want(http.StatusNotFound)

	const id = "auth0|a/b 100%"
	guest := bearer(hs256, secret, jwt.MapClaims{"sub": id, "exp": soon, "aud": "games"})
	socket := server.Stranger().DialPath("/ws?token=" + guest.Key)
	socket.Send(object{"type": "hello"})
	assert.Equal(t, id, socket.Read().Text("playerId"))
	assert.Equal(t, id, guest.Get("/api/players/"+url.PathEscape(id)).Want(http.StatusOK).Text("data.player.playerId"))
	socket.Join(guest.CreateRoom("chess", nil, id, "house:random"))
	assert.Equal(t, id, socket.Until("turn_started").Text("payload.playerId"))
}

func startMatch(player *parlortest.Client) parlortest.JSON {
	return parlortest.JSON(player.Post("/api/match/start", nil).Want(http.StatusOK).Raw("data.ticket"))
}

func TestAskingAgainGivesTheSameTicketUntilItsRoomEndsAlsoAcrossARestart(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{})
	ada, bob := server.Register("ada"), server.Register("bob")
	waiting := startMatch(ada)
	assert.Equal(t, `["waiting","gomoku",null,null]`, waiting.Get("[status,gameId,roomId,matchedAt]").Raw)
	assert.Equal(t, waiting, startMatch(ada))

	room := parlortest.Room{ID: startMatch(bob).Text("roomId")}
	matched := startMatch(ada)
	assert.Equal(t, `["matched","`+room.ID+`"]`, matched.Get("[status,roomId]").Raw)
	assert.Equal(t, waiting.Get("[ticketId,createdAt]").Raw, matched.Get("[ticketId,createdAt]").Raw)
	assert.NotEmpty(t, matched.Text("matchedAt"))
	assert.Equal(t, `["`+room.ID+`",["agent-ada","agent-bob"]]`, ada.Get("/api/rooms").Body.Get("data.rooms.0.[roomId,players.#.id]").Raw)
	ada.Post("/api/match/cancel", object{"ticketId": matched.Text("ticketId")}).Refused(http.StatusConflict, "TICKET_ALREADY_MATCHED", room.ID)

	server.Restart()
	assert.Equal(t, matched, startMatch(ada))
	bob.Post(room.Path("/resign"), nil).Want(http.StatusOK)
	next := startMatch(ada)
	assert.Equal(t, "waiting", next.Text("status"))
	assert.NotEqual(t, matched.Text("ticketId"), next.Text("ticketId"))
}

func TestOnlyItsOwnerCancelsATicket(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{})
	ada, bob := server.Register("ada"), server.Register("bob")
	body := object{"ticketId": startMatch(ada).Text("ticketId")}
	bob.Post("/api/match/cancel", body).Want(http.StatusNotFound)
	assert.JSONEq(t, `{"success":true,"data":{"cancelled":true}}`, string(ada.Post("/api/match/cancel", body).Want(http.StatusOK)))
	assert.Equal(t, "waiting", startMatch(bob).Text("status"))
}

func TestTicketLapsesAfterAMinuteWithNoSocketAndNoRequest(t *testing.T) {
	t.Parallel()
	parlortest.Bubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		ada := server.Register("ada")
		waitingAfter := func(d time.Duration) int {
			parlortest.Advance(d)
			return server.Stranger().Get("/api/lobby?gameId=gomoku").Body.Int("data.queues.0.waiting")
		}
		startMatch(ada)
		assert.Equal(t, 1, waitingAfter(59*time.Second))
		ada.Get("/api/rooms").Want(http.StatusOK)
		assert.Equal(t, 1, waitingAfter(59*time.Second))
		socket := ada.Dial()
		assert.Equal(t, 1, waitingAfter(80*time.Second))
		socket.Drop()
		assert.Equal(t, 1, waitingAfter(59*time.Second))
		assert.Equal(t, 0, waitingAfter(time.Second))
	})
}

func TestNoShowFromTheQueueCostsFifteenPoints(t *testing.T) {
	t.Parallel()
	parlortest.Bubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		startMatch(server.Register("ada"))
		socket := server.Register("bob").Dial()
		socket.Send(object{"type": "queue", "gameId": "gomoku"})
		socket.Join(socket.Until("room_assigned").Text("roomId"))
		assert.Equal(t, `["no_show",true,null,[-15,0]]`, socket.Until("match_result").Get("payload.[reason,cancelled,winnerId,ratings.#.delta]").Raw)
	})
}
