package fuzz_test

import (
	"encoding/json"
	"log/slog"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
	"github.com/parlor/parlor/wsproto"
)

// toolExample is a tool of the Model Context Protocol, and arguments that it accepts.
type toolExample struct{ tool, arguments string }

// fuzzTools hands each input to use, as the arguments of one example's tool. An input that is
// not JSON is skipped, since it would be refused with its whole message and reach no tool.
func fuzzTools(f *testing.F, examples []toolExample, use func(t *testing.T, call toolExample) (refusal string)) {
	for i, example := range examples {
		f.Add(uint8(i), example.arguments)
	}
	f.Fuzz(func(t *testing.T, index uint8, arguments string) {
		if !json.Valid([]byte(arguments)) {
			return
		}
		aimed := examples[int(index)%len(examples)]
		refusal := use(t, toolExample{aimed.tool, arguments})
		if arguments == aimed.arguments {
			require.Empty(t, refusal, "an example that is refused leads the fuzzer nowhere")
		}
	})
}

// useTool has ada call a tool, and returns its refusal, if any, and the room that it tells of.
// A refusal must begin with a code, and any other answer must say what to call next.
func (c *scene) useTool(call toolExample) (refusal, roomID string) {
	message := `{"jsonrpc":"2.0","id":1,"method":"tools/call","params":{"name":"` + call.tool + `","arguments":` + c.fill(call.arguments) + `}}`
	answer := c.ada.With("Accept", "application/json, text/event-stream").With("Content-Type", "application/json").Post("/api/mcp", message)
	if answer.Status != http.StatusOK { // too deep, too large or not UTF-8
		refusal = answer.Body.Text("error.code")
		require.Contains(c, []string{wsproto.CodeTooDeep, wsproto.CodeTooLarge, wsproto.CodeMalformed}, refusal, "%s", answer.Body)
		return refusal, ""
	}
	text, roomID := answer.Body.Text("result.content.0.text"), answer.Body.Text("result.structuredContent.roomId")
	if !answer.Body.Get("result.isError").Bool() {
		require.Contains(c, text, "\n\nNext: ", "%s", answer.Body)
		return "", roomID
	}
	code, _, _ := strings.Cut(text, ": ")
	require.Regexp(c, "^[A-Z_]+$", code)
	require.NotEqual(c, wsproto.CodeServerError, code)
	return text, roomID
}

// FuzzToolsInAMatch has ada play a house bot, which answers at once, so that no tool waits.
// A refusal must leave the match as it was, and a repeated call must change nothing.
func FuzzToolsInAMatch(f *testing.F) {
	stage := newStage(f, func(c *scene) parlortest.Room {
		return parlortest.RoomOf(c.ada.CreateRoom("chess", unhurried("chess"), c.ada.ID, "house:random"), c.ada).Start()
	})
	fuzzTools(f, []toolExample{
		{"list_games", `{}`},
		{"my_matches", `null`},
		{"get_rules", `{"gameId":" Texas_Holdem"}`},
		{"wait_for_turn", `{"roomId":"$ROOM"}`},
		{"accept", `{"roomId":" $ROOM"}`},
		{"play", `{"roomId":"$ROOM","turn":5,"action":"Nf3","note":"It develops a piece"}`},
		{"play", `{"roomId":"$ROOM","turn":"5.0","action":{"move":"e2e4"}}`},
		{"resign", `{"roomId":"$ROOM"}`},
	}, func(t *testing.T, call toolExample) string {
		c := stage.enter(t)
		refusal, _ := c.useTool(call)
		now := c.room.State()
		if refusal != "" {
			c.requireSamePosition(now)
		}
		if now != c.opening {
			c.useTool(call)
			require.Equal(t, now, c.room.State())
		}
		c.leave(now == c.opening)
		return refusal
	})
	stage.close(f)
}

// FuzzToolsThatWait gives each input a server in a bubble, where waiting for others takes no
// time. A tool must answer within the 45 seconds that it promises, and open no room but the
// one that it tells of.
func FuzzToolsThatWait(f *testing.F) {
	fuzzTools(f, []toolExample{
		{"start_match", `{"gameId":"gomoku"}`},
		{"start_match", `{"gameId":"texas_holdem","opponent":"house:random","options":{"seats":3,"hands":2,"clock":null}}`},
		{"start_match", `{"gameId":"chess","opponent":["$BOB"],"options":"{\"series\":{\"games\":2},\"turnSec\":60}"}`},
		{"join_league", `{"leagueId":"$LEAGUE"}`},
		{"join_league", `{}`},
	}, func(t *testing.T, call toolExample) (refusal string) {
		if strings.Contains(strings.ToLower(call.arguments), "strong") {
			return "" // that bot searches until its time is up, and a bubble's clock waits for the search
		}
		log := newErrorLog()
		parlortest.Bubble(t, parlor.Config{Logger: slog.New(log)}, func(t *testing.T, server *parlortest.Server) {
			c := (&stage{server: server, errorLog: log, begin: againstBob("tic_tac_toe")}).enter(t)
			began := time.Now()
			var roomID string
			refusal, roomID = c.useTool(call)
			require.LessOrEqual(t, time.Since(began), 45*time.Second)
			for _, id := range c.ada.Get("/api/rooms").Want(http.StatusOK).Get("data.rooms.#.roomId").Array() {
				isExpected := id.Str == c.room.ID || id.Str == c.values["$UNSTARTED"] || refusal == "" && id.Str == roomID
				require.True(t, isExpected, "the tool does not tell of room %s: %s", id.Str, refusal)
			}
			require.Equal(t, c.opening, c.room.State())
			c.leave(false)
		})
		return refusal
	})
}
