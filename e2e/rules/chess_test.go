//go:build e2e

package rules_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/chess"
)

// What becomes of a position in which the side to move runs out of time.
const (
	lostOnTime   = "lost on time"
	drawnOnTime  = "drawn on time"
	alreadyDrawn = "drawn already, for insufficient material"
)

func TestChessTimeoutsAgreeWithChessopsForUpToThreePiecesASide(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 0))
	armies := armiesOf("QRNPLD", 3) // L and D are bishops on light and on dark squares
	var fens, verdicts []string
	for _, white := range armies {
		for _, black := range armies {
			for late := range 2 {
				fen, verdict := flagFalls(t, random, "K"+white+"k"+strings.ToLower(black), late)
				fens, verdicts = append(fens, fen), append(verdicts, verdict)
			}
		}
	}
	counts := map[string]int{}
	for i, answer := range askOracle(t, "chessops.js", fens) {
		want := lostOnTime
		switch canMate, waiting := strings.Fields(answer), 1-i%2; {
		case answer == "false false":
			want = alreadyDrawn
		case canMate[waiting] == "false":
			want = drawnOnTime
		}
		require.Equal(t, want, verdicts[i], fens[i])
		counts[want]++
	}
	t.Log(len(fens), "positions:", counts)
	assert.Len(t, counts, 3)
}

// armiesOf lists every way to choose at most that many pieces of the given kinds.
func armiesOf(kinds string, most int) []string {
	if kinds == "" || most == 0 {
		return []string{""}
	}
	armies := armiesOf(kinds[1:], most)
	for _, rest := range armiesOf(kinds, most-1) {
		armies = append(armies, kinds[:1]+rest)
	}
	return armies
}

// flagFalls puts the pieces on squares from which play could go on, and lets a seat run out of time.
func flagFalls(t *testing.T, random *rand.Rand, pieces string, late int) (fen, verdict string) {
	for range 1000 {
		fen = fmt.Sprintf("%s %c - - 0 1", scatter(random, pieces).text(8, 8), "wb"[late])
		match, err := startFrom(chess.Game, fen)
		switch {
		case err != nil && strings.Contains(err.Error(), "insufficient_material"):
			return fen, alreadyDrawn
		case err != nil:
			continue
		}
		_, err = match.Apply(engine.Input{Kind: engine.InputTimeout, Late: []int{late}})
		require.NoError(t, err)
		if len(match.Status().Result.Winners) == 0 {
			return fen, drawnOnTime
		}
		require.Equal(t, []int{1 - late}, match.Status().Result.Winners)
		return fen, lostOnTime
	}
	require.FailNow(t, "no position was accepted", pieces)
	return "", ""
}

func scatter(random *rand.Rand, pieces string) placement {
	bishops := strings.NewReplacer("L", "B", "D", "B", "l", "b", "d", "b").Replace(pieces)
	board := placement{}
	for len(board) < len(pieces) {
		at, next := square{random.IntN(8), 1 + random.IntN(6)}, len(board)
		wrongColour := []string{"Ll", "Dd"}[(at.file+at.rank)%2]
		if board[at] == 0 && !strings.Contains(wrongColour, pieces[next:next+1]) {
			board[at] = bishops[next]
		}
	}
	return board
}
