package wasm

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/chess"
	"github.com/parlor/parlor/internal/game/wasm/abi"
)

func TestAPluginGetsItsTextOptionsAndMayRefuseOne(t *testing.T) {
	plugin := answeredBy(t, func(request []byte) []byte { return abi.Answer(chess.Game, request) })
	assert.True(t, plugin.Info().TextOptions[0].ChoosesStart)
	startFrom := func(fen string) (engine.Match, error) {
		match, _, err := plugin.Start(engine.Setup{Players: []string{"a", "b"}, TextOptions: map[string]string{"fen": fen}}, engine.Seed{}, time.Time{})
		return match, err
	}
	match, err := startFrom("4k3/8/8/8/8/8/8/R3K3 b")
	require.NoError(t, err)
	assert.Equal(t, []int{1}, match.Status().Turn.Seats)

	_, err = startFrom("8/8 w")
	assert.Equal(t, engine.Reject(engine.CodeOptionInvalid, "option fen: a board has 8 ranks, not 2"), err)
}
