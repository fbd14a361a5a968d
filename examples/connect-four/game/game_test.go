package game

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/enginetest"
)

func TestConformance(t *testing.T) { enginetest.Run(t, Game, enginetest.Config{}) }

// play drops a disc for each digit, red first.
func play(t *testing.T, moves string) *enginetest.Table {
	t.Helper()
	table := enginetest.Start(t, Game, 2, enginetest.Config{})
	for i, digit := range moves {
		table.Play(i%2, action{int(digit - '0')})
	}
	return table
}

func TestFourInARowWins(t *testing.T) {
	for name, c := range map[string]struct {
		moves  string
		winner int
		line   string
	}{
		"a row, closed in its middle": {"0011332", 0, `[{"x":0,"y":5},{"x":1,"y":5},{"x":2,"y":5},{"x":3,"y":5}]`},
		"a column":                    {"06161626", 1, `[{"x":6,"y":2},{"x":6,"y":3},{"x":6,"y":4},{"x":6,"y":5}]`},
		"a rising diagonal":           {"01122323363", 0, `[{"x":0,"y":5},{"x":1,"y":4},{"x":2,"y":3},{"x":3,"y":2}]`},
		"a falling diagonal":          {"65544343303", 0, `[{"x":3,"y":2},{"x":4,"y":3},{"x":5,"y":4},{"x":6,"y":5}]`},
	} {
		t.Run(name, func(t *testing.T) {
			table := play(t, c.moves)
			require.NotNil(t, table.Status().Result)
			assert.Equal(t, []int{c.winner}, table.Status().Result.Winners)
			assert.Contains(t, table.See(engine.Spectator), `"winningLine":`+c.line)
		})
	}
}

func TestAFullBoardIsADraw(t *testing.T) {
	result := play(t, "010101101010232323323232454545545454666666").Status().Result
	require.NotNil(t, result)
	assert.Equal(t, "draw", result.Reason)
	assert.Empty(t, result.Winners)
}

func TestADiscNeedsRoom(t *testing.T) {
	table := play(t, "333333")
	assert.Equal(t, "ACTION_COLUMN_FULL", table.Refuse(0, action{3}).Code)
	assert.Equal(t, engine.CodeOutOfRange, table.Refuse(0, action{7}).Code)
	assert.Len(t, table.Actions(0), 6)
}

func TestTheStrategyWinsOrElseBlocks(t *testing.T) {
	for moves, want := range map[string]string{"060606": `{"column":0}`, "060616": `{"column":6}`} {
		table := play(t, moves)
		legal, err := table.Legal(0)
		require.NoError(t, err)
		chosen, err := Game.Info().Strategy(engine.Prompt{View: []byte(table.See(0)), Legal: legal}, rand.New(rand.NewPCG(1, 2)))
		require.NoError(t, err)
		assert.JSONEq(t, want, string(chosen), moves)
	}
}
