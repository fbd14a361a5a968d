package chess

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/parlor/parlor/engine/enginetest"
)

func TestEveryPositionOfRandomGamesReadsBackFromItsFEN(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for seed := range uint64(4) {
		table := enginetest.Start(t, Game, 2, enginetest.Config{Seed: seed})
		for table.Status().Result == nil {
			seat := table.Status().Turn.Seats[0]
			actions := table.Actions(seat)
			seen := gjson.Parse(table.See(seat))
			again := enginetest.Start(t, Game, 2, enginetest.Config{TextOptions: map[string]string{"fen": seen.Get("fen").Str}})
			const fields = "[fen,board,check,toMove,moveCount]"
			require.Equal(t, seen.Get(fields).Raw, gjson.Get(again.See(seat), fields).Raw)
			require.Equal(t, actions, again.Actions(seat))
			table.Play(seat, actions[random.IntN(len(actions))])
		}
	}
}

func TestAFENIsGivenItsUsualSpelling(t *testing.T) {
	for text, want := range map[string]string{
		"4k3/8/8/8/8/8/8/R3K3 b":                "4k3/8/8/8/8/8/8/R3K3 b - - 0 1",
		"r3k3/8/8/8/8/8/8/4K2R w qK - 5 0":      "r3k3/8/8/8/8/8/8/4K2R w Kq - 5 1",
		"4k3/8/8/8/4P3/8/8/4K3 b - e3":          "4k3/8/8/8/4P3/8/8/4K3 b - - 0 1",
		"4k3/8/8/3pP3/8/8/8/4K3  w  - d6  0 30": "4k3/8/8/3pP3/8/8/8/4K3 w - d6 0 30",
	} {
		got, err := fenOption.Parse(text)
		require.NoError(t, err)
		assert.Equal(t, want, got)
	}
}

func TestAFENThatCannotBePlayedFromIsRefusedWithItsCause(t *testing.T) {
	for text, want := range map[string]string{
		"startpos":                           "but this has 1 in all",
		"8/8/8 w":                            "8 ranks, not 3",
		"4k3/9/8/8/8/8/8/R3K3 w":             "rank 7 must have 8 files, not 9",
		"4k3/8/8/8/8/8/8/♖3K3 w":             "'♖' is no piece",
		"4k3/8/8/8/8/8/8/R3K3 x":             "must be w or b",
		"4k3/8/8/8/8/8/8/R3K3 w - - -1 1":    "the halfmove clock",
		"4k3/8/8/8/8/8/8/R3K3 w - - 0 70000": "the move number",
		"8/8/8/8/8/8/8/R3K3 w":               "black must have one king, not 0",
		"4k3/8/8/8/8/P7/PPPPPPPP/4K3 w":      "8 are pawns",
		"P3k3/8/8/8/8/8/8/4K3 w":             "a pawn cannot stand",
		"4k3/8/8/8/8/8/8/R3K3 w K":           "castling right K needs",
		"4k3/8/8/8/8/8/8/R3K3 w A":           "letters of KQkq",
		"4k3/8/8/8/8/8/8/R3K3 w - e6":        "no pawn can have just passed",
		"R3k3/8/8/8/8/8/8/4K3 w":             "black is in check",
		"8/8/8/8/8/8/4k3/R3K3 w":             "black is in check",
		"R3k3/8/4K3/8/8/8/8/8 b":             "already over: checkmate",
		"k7/8/1Q6/8/8/8/8/4K3 b":             "already over: stalemate",
		"4k3/8/8/8/8/8/8/4K3 w":              "already over: insufficient_material",
		"4k3/8/8/8/8/8/8/R3K3 w - - 256 300": "already over: fifty_move_rule",
	} {
		_, err := fenOption.Parse(text)
		assert.ErrorContains(t, err, want, text)
	}
}
