package xiangqi

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/parlor/parlor/engine/enginetest"
)

func TestEveryPositionOfARandomGameReadsBackFromItsFEN(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	table := enginetest.Start(t, Game, 2, enginetest.Config{})
	const fields = "[fen,board,check,toMove,moveCount]"
	for table.Status().Result == nil {
		seat := table.Status().Turn.Seats[0]
		again := enginetest.Start(t, Game, 2, enginetest.Config{TextOptions: map[string]string{"fen": gjson.Get(table.See(seat), "fen").Str}})
		actions := again.Actions(seat)
		action := actions[random.IntN(len(actions))]
		table.Play(seat, action)
		again.Play(seat, action)
		require.Equal(t, gjson.Get(table.See(seat), fields).Raw, gjson.Get(again.See(seat), fields).Raw)
	}
}

func TestAFENMayBeInTheOtherDialect(t *testing.T) {
	got, err := fenOption.Parse("rheakaehr/9/1c5c1/p1p1p1p1p/9/9/P1P1P1P1P/1C5C1/9/RHEAKAEHR r")
	require.NoError(t, err)
	assert.Equal(t, opening+" w - - 0 1", got)
}

func TestAFENThatCannotBePlayedFromIsRefusedWithItsCause(t *testing.T) {
	for text, want := range map[string]string{
		"4k3/8/8/8/8/8/8/R3K3 w":               "10 ranks, not 8",
		"9/9/9/9/9/9/9/9/9/4K4 w":              "must have a general",
		"k8/9/9/9/9/9/9/9/9/4K4 w":             "k cannot stand on a10",
		"3k5/9/9/9/9/9/9/9/3A5/4K4 w":          "A cannot stand on d2",
		"3k5/9/9/9/2B6/9/9/9/9/4K4 w":          "B cannot stand on c6",
		"3k5/9/9/9/9/9/1P7/9/9/4K4 w":          "P cannot stand on b4",
		"3k5/9/9/9/9/9/9/9/9/RRR1K4 w":         "more of R",
		"4k4/9/9/9/9/9/9/9/9/4K4 w":            "faces the other general",
		"3k5/9/9/9/9/9/9/9/9/4K4 w KQ":         "neither castling",
		"3k5/9/9/9/9/9/9/9/9/3RK4 b":           "already over: checkmate",
		"3k5/9/9/9/9/9/9/9/9/4K4 w - - 120 70": "already over: sixty_move_rule",
	} {
		_, err := fenOption.Parse(text)
		assert.ErrorContains(t, err, want, text)
	}
}
