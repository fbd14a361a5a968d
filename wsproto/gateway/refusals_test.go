package gateway_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/coder/websocket"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

// padded returns a ping frame of exactly size bytes.
func padded(size int) string {
	const ping = `{"type":"ping"}`
	return ping + strings.Repeat(" ", size-len(ping))
}

// nested returns a ping frame whose JSON is nested exactly depth deep.
func nested(depth int) string {
	return `{"type":"ping","x":` + strings.Repeat("[", depth-1) + strings.Repeat("]", depth-1) + "}"
}

func TestBadFrameGetsItsCodeAndCauseAndChangesNothing(t *testing.T) {
	server := parlortest.Start(t, parlor.Config{})
	room, ada, bob := pair(server, "tic_tac_toe")
	waiting := parlortest.NewRoom("tic_tac_toe", unhurried, ada, bob)
	foreign := parlortest.NewRoom("tic_tac_toe", unhurried, bob, server.Register("cyd")).Start()
	socket := joined(ada, room.Start())
	states := func() []frame { return []frame{room.State(), waiting.State(), foreign.State()} }
	before := states()

	for _, bad := range []struct {
		frame       any
		code, cause string
	}{
		{``, "MESSAGE_MALFORMED", "not valid at byte 0"},
		{`{"type":`, "MESSAGE_MALFORMED", "not valid at byte 8"},
		{`{'type':'ping'}`, "MESSAGE_MALFORMED", "not valid at byte 2"},
		{`{"type":"ping"}{"type":"ping"}`, "MESSAGE_MALFORMED", "after top-level value"},
		{"{\"type\":\"\xff\"}", "MESSAGE_MALFORMED", "UTF-8"},
		{`[{"type":"ping"}]`, "MESSAGE_MALFORMED", "must be an object"},
		{`null`, "MESSAGE_MALFORMED", "must be an object"},
		{`{}`, "MESSAGE_MALFORMED", "no type"},
		{`{"type":7}`, "MESSAGE_MALFORMED", "type must be a string, not number"},
		{`{"type":"dance"}`, "MESSAGE_UNSUPPORTED", `"dance"`},
		{`{"type":"room_state"}`, "MESSAGE_UNSUPPORTED", `"room_state"`},
		{padded(64<<10 + 1), "MESSAGE_TOO_LARGE", "65537 bytes, and the limit is 65536"},
		{padded(1 << 20), "MESSAGE_TOO_LARGE", "limit is 65536"},
		{nested(33), "MESSAGE_TOO_DEEP", "limit of 32"},
		{`{"type":"join_room","roomId":5}`, "MESSAGE_MALFORMED", "roomId must be a string"},
		{room.Frame("join_room", "sinceSeq", "3"), "MESSAGE_MALFORMED", "sinceSeq must be a whole number, not string"},
		{room.Frame("join_room", "sinceSeq", 1.5), "MESSAGE_MALFORMED", "sinceSeq must be a whole number"},
		{room.Frame("join_room", "sinceSeq", -1), "MESSAGE_MALFORMED", "sinceSeq must not be negative"},
		{room.Frame("request_state", "sinceSeq", -1), "MESSAGE_MALFORMED", "sinceSeq must not be negative"},
		{room.Frame("play_action"), "ACTION_INVALID", "action is required"},
		{room.Frame("play_action", "action", "4"), "ACTION_INVALID", "JSON object"},
		{room.Frame("play_action", "position", 4, "actionId", 1), "MESSAGE_MALFORMED", "actionId must be a string"},
		{room.Frame("play_action", "position", 4, "actionId", strings.Repeat("a", 65)), "MESSAGE_MALFORMED", "64 bytes"},
		{room.Frame("play_action", "position", 4, "turn", true), "MESSAGE_MALFORMED", "turn must be a whole number"},
		{room.Frame("play_action", "position", 4, "turn", -1), "MESSAGE_MALFORMED", "turn must not be negative"},
		{room.Frame("play_action", "position", 4, "turn", 4), "ACTION_STALE", "the open turn is 5"},
		{waiting.Frame("play_action", "position", 4), "ROOM_NOT_ACTIVE", "not started"},
		{foreign.Frame("join_room"), "ROOM_NOT_MEMBER", foreign.ID},
		{foreign.Frame("ready"), "ROOM_NOT_MEMBER", foreign.ID},
		{foreign.Frame("resign"), "ROOM_NOT_MEMBER", foreign.ID},
		{foreign.Frame("play_action", "position", 4, "playerId", bob.ID, "seat", 0), "ROOM_NOT_MEMBER", foreign.ID},
		{`{"type":"queue","gameId":"go"}`, "GAME_NOT_FOUND", "try one of tic_tac_toe"},
		{`{"type":"queue"}`, "GAME_NOT_FOUND", "gameId is required; try one of"},
		{`{"type":"unqueue"}`, "GAME_NOT_FOUND", "gameId is required; try one of"},
		{`{"type":"leave_room"}`, "ROOM_ID_REQUIRED", "roomId"},
	} {
		socket.Send(bad.frame)
		socket.Refused(bad.code, bad.cause)
	}
	for _, frameType := range []string{"join_room", "watch_room", "request_state", "ready", "resign", "play_action"} {
		socket.Send(object{"type": frameType, "position": 4})
		socket.Refused("ROOM_ID_REQUIRED", "roomId")
		socket.Send(object{"type": frameType, "position": 4, "roomId": "' OR 1=1 --", "actionId": "a1"})
		assert.Equal(t, `["' OR 1=1 --","a1"]`, socket.Refused("ROOM_NOT_FOUND", "OR 1=1").Get("[roomId,actionId]").Raw)
	}
	require.NoError(t, socket.Conn.Write(t.Context(), websocket.MessageBinary, []byte(`{"type":"ping"}`)))
	socket.Refused("MESSAGE_MALFORMED", "binary")

	socket.Send(object{"type": "join_room", "roomId": strings.Repeat("<", 10_000)})
	assert.Less(t, len(socket.Refused("ROOM_NOT_FOUND", "no room")), 1000)

	for _, largest := range []string{padded(64 << 10), nested(32)} {
		socket.Send(largest)
		assert.Equal(t, "pong", socket.Read().Text("type"))
	}
	assert.Equal(t, before, states())
}

func TestHopelesslyLargeFrameEndsTheSocket(t *testing.T) {
	server := parlortest.Start(t, parlor.Config{Max: parlor.LimitConfig{MessageBytes: 100}})
	socket := server.Stranger().DialPath("/ws/watch")
	socket.Send(padded(30_000))
	socket.Refused("MESSAGE_TOO_LARGE", "the limit is 100")
	assert.Equal(t, 1009, socket.UntilClosed())
}

func TestWatchSocketOnlyWatchesEvenWithAKey(t *testing.T) {
	server := parlortest.Start(t, parlor.Config{})
	room, ada, _ := pair(server, "tic_tac_toe")
	socket := ada.DialPath("/ws/watch")
	for _, frameType := range []string{"join_room", "ready", "resign", "play_action", "hello", "queue", "unqueue"} {
		socket.Send(room.Frame(frameType, "gameId", "chess", "position", 4))
		socket.Refused("AUTH_TOKEN_REQUIRED", frameType+" needs /ws")
	}
	assert.Equal(t, 1, room.State().Int("sequence"))
}

func TestFailedAuthenticationUpgradesSaysWhyAndClosesWith4401(t *testing.T) {
	parlortest.Bubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		old := server.Register("old")
		parlortest.Advance(24*time.Hour + time.Second)
		room, ada, _ := pair(server, "tic_tac_toe")
		parts := strings.Split(ada.Token, ".")
		const algNone = "eyJhbGciOiJub25lIiwidHlwIjoiSldUIn0"
		stranger := server.Stranger()
		for _, bad := range []struct {
			client             *parlortest.Client
			query, code, cause string
		}{
			{stranger, "", "AUTH_TOKEN_REQUIRED", "needs a player"},
			{stranger, "?token=", "AUTH_TOKEN_REQUIRED", "needs a player"},
			{stranger, "?token=" + old.Token, "AUTH_TOKEN_INVALID", "expired"},
			{stranger, "?token=" + algNone + "." + parts[1] + ".", "AUTH_TOKEN_INVALID", "alg must be HS256"},
			{stranger, "?token=" + parts[0] + "." + parts[1] + ".AAAA", "AUTH_TOKEN_INVALID", "signature"},
			{stranger, "?token=a.b.c", "AUTH_TOKEN_INVALID", "well-formed JWT"},
			{stranger, "?token=" + ada.Key, "AUTH_TOKEN_INVALID", "takes a JWT"},
			{stranger.With("Authorization", "Bearer ak_live_unknown"), "", "AUTH_TOKEN_INVALID", "does not know that API key"},
			{stranger.With("Authorization", ada.Key), "", "AUTH_TOKEN_INVALID", `"Bearer"`},
			{server.Admin(), "", "FORBIDDEN", "admin key"},
			{ada.With("Origin", "https://elsewhere.example"), "", "ORIGIN_NOT_ALLOWED", "--allow-origin"},
		} {
			socket := bad.client.DialPath("/ws" + bad.query)
			socket.Send(room.Frame("resign"))
			assert.NotContains(t, socket.Refused(bad.code, bad.cause), ada.Key)
			assert.Equal(t, 4401, socket.UntilClosed())
		}
		assert.Equal(t, 1, room.State().Int("sequence"))
		ada.Get("/ws").Refused(http.StatusUpgradeRequired, "UPGRADE_REQUIRED", "Upgrade and Connection headers")
	})
}

func TestTokenExpiryIsCheckedOnlyAtTheHandshake(t *testing.T) {
	parlortest.Bubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		ada := server.Register("ada")
		parlortest.Advance(24*time.Hour - time.Second)
		socket := server.Stranger().With("Authorization", "Bearer "+ada.Token).Dial()
		parlortest.Advance(time.Minute)
		socket.Send(object{"type": "hello"})
		assert.Equal(t, ada.ID, socket.Until("welcome").Text("playerId"))
	})
}

func TestBrokenRulesAreEventsUntilTheTenthInATurn(t *testing.T) {
	server := parlortest.Start(t, parlor.Config{})
	room, ada, bob := pair(server, "tic_tac_toe")
	socket, opponent := joined(ada, room.Start()), joined(bob, room)
	deadline := room.State().Text("deadline")

	opponent.Send(room.Frame("play_action", "position", 4, "actionId", "early"))
	assert.Equal(t, `[6,false,"ACTION_NOT_PLAYER_TURN"]`, opponent.Until("ack").Get("[sequence,accepted,reason]").Raw)
	assert.Equal(t, `["agent-bob","ACTION_NOT_PLAYER_TURN"]`, socket.Read().Get("payload.[playerId,reason]").Raw)

	socket.Send(room.Frame("play_action", "action", object{"position": 9, "note": strings.Repeat("a", 256)}))
	assert.False(t, socket.Until("action_rejected").Get("payload.action").Exists())
	for range 9 {
		socket.Send(room.Frame("play_action", "position", 9))
		assert.Equal(t, `["ACTION_OUT_OF_RANGE",{"position":9}]`, socket.Read().Get("payload.[reason,action]").Raw)
	}
	socket.Send(room.Frame("play_action", "position", 9))
	socket.Refused("ACTION_OUT_OF_RANGE", "from 0 to 8")
	assert.Len(t, opponent.Pending(), 10)
	assert.Equal(t, deadline, room.State().Text("deadline"))

	socket.Send(room.Frame("play_action", "action", object{"position": 4, "note": "<script>"}))
	assert.Equal(t, `{"position":4}`, opponent.Until("action_applied").Get("payload.action").Raw, "never the client's own bytes")
}

func TestFramesOverTheRateAreRefusedAndTheSocketStays(t *testing.T) {
	parlortest.Bubble(t, parlor.Config{Limits: "on"}, func(t *testing.T, server *parlortest.Server) {
		room, ada, _ := pair(server, "tic_tac_toe")
		socket := ada.Dial()
		for range 1000 {
			require.Empty(t, socket.Pending())
		}
		socket.Send(room.Frame("resign"))
		assert.Equal(t, room.ID, socket.Refused("FRAME_RATE_LIMIT", "1000 a second").Text("roomId"))
		parlortest.Advance(time.Second)
		assert.Empty(t, socket.Pending())
		assert.Equal(t, "waiting", room.State().Text("status"))
	})
}

func TestSocketsAndStreamsAreLimitedByPlayerAndByAddress(t *testing.T) {
	config := parlor.Config{Limits: "on", Max: parlor.LimitConfig{SocketsPerAddress: 17}}
	parlortest.Bubble(t, config, func(t *testing.T, server *parlortest.Server) {
		room, ada, bob := pair(server, "tic_tac_toe")
		stream := ada.Stream(room.Path("/events"))
		for range 15 {
			ada.Dial().Pending()
		}
		extra := ada.Dial()
		extra.Refused("SOCKET_LIMIT", "one player may hold 16")
		assert.Equal(t, 1013, extra.UntilClosed())
		ada.With("Accept", "text/event-stream").Get(room.Path("/events")).Refused(http.StatusTooManyRequests, "SOCKET_LIMIT", "16")

		bob.Dial().Pending()
		server.Stranger().DialPath("/ws/watch").Refused("SOCKET_LIMIT", "one address may hold 17")
		stream.Close()
		parlortest.Advance(0)
		assert.Empty(t, ada.Dial().Pending())
	})
}
