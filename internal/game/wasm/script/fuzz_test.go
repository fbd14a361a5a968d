package script

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/game/wasm/abi"
)

func FuzzStrayOutputNeverChangesAReply(f *testing.F) {
	f.Add([]byte("panic: oh\n\ngoroutine 1"), "a name")
	f.Add([]byte("\x02\n\x04note\r"), "\n\x03\r")
	f.Fuzz(func(t *testing.T, stray []byte, text string) {
		reply := errorReply(fmt.Errorf("%s", text))
		output := fmt.Appendf(nil, "%s\n%c%s\n", stray, tagReply, reply)
		lines := bufio.NewScanner(bytes.NewReader(output))
		lines.Buffer(nil, len(output)+1)
		got, err := readReply(lines, func(string) {}, func() error { return nil })
		for line := range bytes.Lines(stray) {
			if line[0] == tagReply || line[0] == tagFailure {
				return // that is no stray output, but the end of the call
			}
		}
		require.NoError(t, err)
		require.Equal(t, reply, got)
	})
}

// A player chooses the action in a request. It must be rejected, or played in a way that a replay repeats.
func FuzzAnActionIsRejectedOrCanBeReplayed(f *testing.F) {
	script := &compiled{Program: Program{Name: "say.js", Source: []byte(`defineGame({id: "say",
		start: () => ({said: []}), turn: () => 0, legal: () => [{pass: true}], view: (s) => s, outOfTurn(s, seat, a) { a.say.trim() },
		accept: (s, seat, a) => a.shout ? {say: a.shout + "!"} : {say: a.say.trim()}, apply(s, step, seat, a) { s.said.push(a) }})`)}}
	ask := func(t require.TestingT, request string) (reply abi.Reply) {
		current = newSession(script.Program)
		line := script.answer([]byte(request))
		require.NotContains(t, string(line), "\n")
		require.NoError(t, json.Unmarshal(line, &reply))
		require.Empty(t, reply.Error)
		return reply
	}
	started := ask(f, `{"op":"start","seats":2,"seed":[],"setup":{"players":["a","b"]}}`)
	for _, sent := range []string{`{"pass":true}`, `{"say":" <\ud800 "}`, `{"shout":[1e999],"__proto__":{}}`, `null`} {
		f.Add([]byte(sent), true)
		f.Add([]byte(sent), false)
	}
	f.Fuzz(func(t *testing.T, sent []byte, onTurn bool) {
		seat := 1
		if onTurn {
			seat = 0
		}
		apply := func(played action) abi.Reply {
			const request = `{"op":"apply","seats":2,"state":%s,"input":{"kind":"action","seat":%d,"action":%s}}`
			return ask(t, fmt.Sprintf(request, started.State, seat, played))
		}
		// The host passes on only compact JSON in UTF-8.
		encoded, err := json.Marshal(action(bytes.ToValidUTF8(sent, nil)))
		if err != nil {
			return
		}
		first := apply(encoded)
		if first.Rejection == nil {
			require.Equal(t, first, apply(first.Events[0].Move.Action))
		}
	})
}
