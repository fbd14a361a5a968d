package wasm

import (
	"encoding/json"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/chess"
	"github.com/parlor/parlor/engine/enginetest"
	"github.com/parlor/parlor/internal/game/text"
	"github.com/parlor/parlor/internal/game/wasm/abi"
)

func TestAPluginPutsItsGameIntoWords(t *testing.T) {
	plugin := answeredBy(t, func(request []byte) []byte { return abi.Answer(chess.Game, request) })
	assert.Equal(t, chess.Game.Info().Rules, plugin.Info().Rules)
	table := enginetest.Start(t, plugin, 2, enginetest.Config{})
	action, err := table.Read(0, "1. nf3")
	require.NoError(t, err)
	assert.Contains(t, string(action), `"g1f3"`)
	_, err = table.Read(0, "Nf6")
	assert.ErrorContains(t, err, engine.CodeIllegal)

	reports := slices.Repeat([]engine.Report{{Public: json.RawMessage(`{"san":"Qh5+"}`)}}, 2*reportsPerCall+1)
	lines, err := text.Narrate(plugin.Info(), engine.Scene{}, reports)
	require.NoError(t, err)
	assert.Equal(t, slices.Repeat([]string{"Qh5+"}, len(reports)), lines)
}

func TestAPluginIsAskedOnlyTheOpsThatItLists(t *testing.T) {
	plugin := answeredBy(t, func(request []byte) []byte {
		require.JSONEq(t, `{"op":"info"}`, string(request))
		return []byte(`{"info":{"id":"old","name":"Old","version":"1","minSeats":2,"maxSeats":2,"ops":["dance"]}}`)
	})
	scene := engine.Scene{View: json.RawMessage(`{"left":3}`), Legal: json.RawMessage(`[{"count":1}]`)}
	view, err := text.View(plugin.Info(), scene)
	require.NoError(t, err)
	assert.JSONEq(t, `{"left":3}`, view)
	_, err = text.Read(plugin.Info(), scene, "one")
	assert.ErrorContains(t, err, "this game has no notation")
}
