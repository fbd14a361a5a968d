package wasm

import (
	"encoding/json"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/enginetest"
	"github.com/parlor/parlor/engine/tictactoe"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func buildTicTacToe(t testing.TB) string {
	t.Helper()
	file := filepath.Join(t.TempDir(), "tictactoe.wasm")
	build := exec.CommandContext(t.Context(), "go", "build", "-buildmode=c-shared", "-o", file, "./testdata/tictactoe")
	build.Env = append(os.Environ(), "GOOS=wasip1", "GOARCH=wasm", "CGO_ENABLED=0")
	output, err := build.CombinedOutput()
	require.NoError(t, err, "%s", output)
	return file
}

func mustCompile(t testing.TB, module []byte, limits Limits) *program {
	t.Helper()
	limits, err := limits.withDefaults()
	require.NoError(t, err)
	program, err := compile(t.Context(), module, limits, "")
	require.NoError(t, err)
	return program
}

func TestGoGuestPlaysAsTheGameThatItWasBuiltFrom(t *testing.T) {
	plugin, err := Load(t.Context(), buildTicTacToe(t), Limits{}, nil)
	require.NoError(t, err)
	assert.Regexp(t, `^1\+[0-9a-f]{16}$`, plugin.Info().Version)
	enginetest.Run(t, plugin, enginetest.Config{Matches: 1})
	playAlike(t, tictactoe.Game, plugin)

	action, err := plugin.Info().Strategy(engine.Prompt{
		View:  json.RawMessage(`{"board":[["X","X",null],["O","O",null],[null,null,null]],"moveCount":4}`),
		Legal: json.RawMessage(`[{"position":8},{"position":2},{"position":6}]`),
	}, rand.New(rand.NewPCG(1, 2)))
	require.NoError(t, err)
	assert.JSONEq(t, `{"position":2}`, string(action))
}
