package text_test

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/text"
)

type step struct {
	Way string `json:"way"`
}

var (
	walking = engine.Info{ID: "walking", Notation: engine.NewNotation(func(_ struct{}, _ []step, s step) string { return "go " + s.Way }, nil)}
	fork    = engine.Scene{View: json.RawMessage(`{"at":1}`), Legal: json.RawMessage(`[{"way":"left"},{"way":"Up"},{"way":"up"}]`)}
)

func codeOf(t *testing.T, err error) string {
	t.Helper()
	rejection, ok := errors.AsType[*engine.Rejection](err)
	require.True(t, ok, "want a rejection, got %v", err)
	return rejection.Code
}

func TestAMoveIsReadHoweverItIsDressed(t *testing.T) {
	for _, dressed := range []string{
		"go left", " GO  Left\r\n", "go_left", "go left.", `"go left"`, "`go left`", "**go left**", "“go left”", "[go left]",
		"Move: go left", "**Move:** go left", "**Move: go left**", "**Move**: `go left`.", "I play go left", "\ufeffgo\u00a0left",
		"```\ngo left\n```", "```text\r\ngo left\r\n```", `{"way":"left"}`, "```json\n{\"way\":\"left\"}\n```",
	} {
		action, err := text.Read(walking, fork, dressed)
		require.NoError(t, err, dressed)
		assert.JSONEq(t, `{"way":"left"}`, string(action), dressed)
	}
}

func TestCaseDecidesOnlyBetweenMovesThatDifferInNothingElse(t *testing.T) {
	action, err := text.Read(walking, fork, "go Up")
	require.NoError(t, err)
	assert.JSONEq(t, `{"way":"Up"}`, string(action))
	_, err = text.Read(walking, fork, "GO UP")
	assert.Equal(t, engine.CodeInvalid, codeOf(t, err))
}

func TestWhatMeansNoMoveIsRejected(t *testing.T) {
	for _, nonsense := range []string{"", " . ", `"`, "go", "do not go left", "{", strings.Repeat("(", 5000), strings.Repeat("*", 40) + "go left" + strings.Repeat("*", 40)} {
		_, err := text.Read(walking, fork, nonsense)
		assert.Equal(t, engine.CodeInvalid, codeOf(t, err), nonsense)
	}
}

func TestAGameWithoutWordsFallsBackToJSON(t *testing.T) {
	scene := fork
	scene.SeatView = json.RawMessage(`{"map":2}`)
	view, err := text.View(engine.Info{}, scene)
	require.NoError(t, err)
	assert.Equal(t, "Everyone sees: {\"at\":1}\nOnly you see: {\"map\":2}", view)

	legal, err := text.Legal(engine.Info{}, scene)
	require.NoError(t, err)
	assert.Equal(t, `{"way":"left"}`, legal[0].Text)

	lines, err := text.Narrate(engine.Info{}, scene, []engine.Report{
		{Public: json.RawMessage(`{"action":{"way":"up"}}`)},
		{Public: json.RawMessage(`{"action":{}}`)},
		{Public: json.RawMessage(`{"action":{}}`), Private: json.RawMessage(`{"action":{"way":"left"}}`)},
		{Name: "rain", Public: json.RawMessage(`{"mm":3}`), Private: json.RawMessage(`{"wet":true}`)},
		{Name: "seat_forfeited", Public: json.RawMessage(`{"seat":2,"reason":"timeout"}`)},
	})
	require.NoError(t, err)
	assert.Equal(t, []string{
		`{"way":"up"}`, "(a hidden move)", `{"way":"left"}`, `rain {"mm":3} only you see: {"wet":true}`,
		"seat 2 has forfeited (timeout), and the game plays for it from now on",
	}, lines)
}

func TestBrokenTextIsAnErrorAndNoRejection(t *testing.T) {
	for name, describe := range map[string]func(struct{}, engine.Viewer) string{
		"control character": func(struct{}, engine.Viewer) string { return "\x1b[2J" },
		"the limit":         func(struct{}, engine.Viewer) string { return strings.Repeat("x", 1<<17) },
		"game panicked":     func(struct{}, engine.Viewer) string { panic("oops") },
	} {
		_, err := text.View(engine.Info{TextView: engine.NewTextView(describe)}, fork)
		assert.ErrorContains(t, err, name)
	}
	terse := engine.Info{Notation: engine.Notation{Write: func(engine.Scene, []json.RawMessage) ([]string, error) { return nil, nil }}}
	_, err := text.Read(terse, fork, "go left")
	assert.ErrorContains(t, err, "0 lines for 3")
}
