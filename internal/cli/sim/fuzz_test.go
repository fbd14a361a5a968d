package sim

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/parlor/parlor/internal/game/builtin"
)

// FuzzLines checks that any line gets one line in answer, with an answer for each request;
// that a refusal has a code and does not blame a sound game; and that a refused request
// leaves its env as it was.
func FuzzLines(f *testing.F) {
	for game, line := range []string{
		`{"op":"step","seat":0,"action":{"position":4},"legal":true}`,
		`[{"op":"clone","as":2},{"op":"playout","env":2,"n":1,"seed":5},{"op":"drop"},null]`,
		`{"op":"start","gameId":"chess","seed":1,"players":["a","b"],"options":{"series":{"games":2},"opening":[{"move":"e2e4"}]}}`,
		`[{"op":"text","seat":1},{"op":"view"},{"op":"legal","seat":0}]`,
		`{"op":"follow","events":[{"type":"action_applied","payload":{"seat":0,"action":{"move":"d3"}}},` +
			`{"type":"action_rejected","payload":{"seat":1}},{"type":"turn_timed_out","payload":{"seats":[1]}}],"state":{}}`,
		"\ufeff" + `{"op":"step","seat":0,"action":"e4"}`,
	} {
		f.Add(uint8(game), line)
	}
	ids := []string{"tic_tac_toe", "gomoku", "rps", "even_odd", "reversi", "chess", "chinese_chess", "doudizhu", "texas_holdem", "xianqi"}
	games, err := builtin.Registry()
	require.NoError(f, err)
	s := New(games)

	f.Fuzz(func(t *testing.T, game uint8, line string) {
		request := bytes.TrimSpace(bytes.TrimPrefix([]byte(line), byteOrderMark))
		if len(request) == 0 || strings.Contains(line, "\n") || asksForManyPlayouts(request) {
			return
		}
		clear(s.envs)
		c := caller{t, s}
		c.must(`{"op":"start","seed":1,"gameId":%q}`, ids[int(game)%len(ids)])
		before := c.must(`{"op":"view","seat":0}`).Raw

		answer := c.send("%s", line)
		isBatch := request[0] == '[' && json.Valid(request)
		require.Equal(t, isBatch, answer.IsArray())
		if isBatch {
			require.Len(t, answer.Array(), len(gjson.ParseBytes(request).Array()))
		}
		for _, each := range answer.Array() {
			if refusal := each.Get("error"); refusal.Exists() {
				require.Regexp(t, `^[A-Z_]+$`, refusal.Get("code").Str)
				require.NotEqual(t, codeGameFailed, refusal.Get("code").Str, refusal.Raw)
				require.NotEmpty(t, refusal.Get("message").Str)
			}
		}
		if code := answer.Get("error.code").Str; code != "" && code != codeCannotSimulate {
			require.Equal(t, before, c.must(`{"op":"view","seat":0}`).Raw)
		}
	})
}

// asksForManyPlayouts finds the lines that would rightly take long.
func asksForManyPlayouts(line []byte) bool {
	var batch []request
	if line[0] != '[' {
		line = []byte("[" + string(line) + "]")
	}
	_ = json.Unmarshal(line, &batch) // what it cannot read, the simulator refuses
	total := 0
	for _, r := range batch {
		total += max(0, min(r.N, maxPlayouts))
	}
	return total > 2
}
