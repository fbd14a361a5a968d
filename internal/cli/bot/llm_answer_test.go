package bot

import (
	"encoding/json"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/tictactoe"
	"github.com/parlor/parlor/internal/cli/bot/chat"
	"github.com/parlor/parlor/internal/game/text"
)

func TestMarkedMoveIsReadWholeOrNotAtAll(t *testing.T) {
	// Like doudizhu's, this notation takes the first cards of a play for a play too.
	notation := regexp.MustCompile(`^(b2|a2|raise to 60|e2 to e4|e2|[3-7]((, | - )[3-7])*)$`)
	parse := func(move string) (json.RawMessage, error) {
		if !notation.MatchString(move) {
			return nil, engine.Reject(engine.CodeInvalid, "not a move")
		}
		return json.RawMessage(move), nil
	}
	for answer, want := range map[string]string{
		"**MOVE: b2**":     "b2",
		"So: `MOVE: b2`.":  "b2",
		`MOVE: \boxed{b2}`: "b2",
		"MOVE: a2\nWait, that loses. So MOVE: b2":  "b2",
		"Answer: a2 looks weak.\n<move>b2</move>":  "b2",
		"MOVE: b2 - Takes the centre":              "b2",
		"MOVE: b2, I think":                        "b2",
		"MOVE: raise to 60 because I have the ace": "raise to 60",
		"MOVE: e2 to e4 (the king's pawn)":         "e2 to e4",
		"MOVE: 3, 3, 3 (a triple)":                 "3, 3, 3",
		"MOVE: 3 - 4 - 5 - 6 - 7, which is long":   "3 - 4 - 5 - 6 - 7",
		"MOVE: 3, 3, 3 for a start":                "",
	} {
		action, _ := readAnswer(chat.Reply{Text: answer}, nil, parse)
		assert.Equal(t, want, string(action), answer)
	}
}

// FuzzModelAnswer checks that any answer gives either an action or a cause, in a few
// readings, and that nothing which a model says first outweighs the line that it was asked for.
func FuzzModelAnswer(f *testing.F) {
	for _, seed := range []string{
		"MOVE: a2 (safe), I think", "**Move:** `a2`", "<move>a2</move>", `\boxed{a2}`, "I'll play a2 to block.", "Answer:",
		`{"reasoning":"a {brace","move":"a2"}`, "MOVE:\n```json\n{\"position\":3}\n```",
	} {
		f.Add(seed)
	}
	info, scene := tictactoe.Game.Info(), engine.Scene{Legal: []byte(`[{"position":3},{"position":4}]`)}
	legal, err := text.Legal(info, scene)
	require.NoError(f, err)
	f.Fuzz(func(t *testing.T, answer string) {
		readings := 0
		parse := func(notation string) (json.RawMessage, error) {
			readings++
			return text.Read(info, scene, notation)
		}
		action, bad := readAnswer(chat.Reply{Text: answer}, legal, parse)
		require.LessOrEqual(t, readings, 16, "each may be a request to the server")
		if bad == nil {
			require.NoError(t, json.Unmarshal(action, new(map[string]json.RawMessage)))
		} else {
			require.Nil(t, action)
			require.NotEmpty(t, bad.why)
		}

		action, bad = readAnswer(chat.Reply{Text: answer + "\nMOVE: b2"}, legal, parse)
		require.Nil(t, bad)
		require.JSONEq(t, centre, string(action))
	})
}
