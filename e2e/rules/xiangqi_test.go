//go:build e2e

package rules_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	chase, check, draw = "perpetual_chase", "perpetual_check", "threefold_repetition"
	gamesPerMotif      = 100
)

var motifs = []motif{
	{"a chariot chases a cannon", "Rb2 ca8", "b2-a2 a8-b8 a2-b2 b8-a8", chase},
	{"a chariot chases a horse", "Rb2 na8", "b2-a2 a8-b6 a2-b2 b6-a8", chase},
	{"a chariot chases along a file", "Rg8 bg10", "g8-g1 g10-e8 g1-g8 e8-g10", chase},
	{"a horse chases a cannon", "Ni9 cg5", "i9-h7 g5-g10 h7-i9 g10-g5", chase},
	{"a cannon chases a horse", "Cb1 Na3 Nb3 na9", "b1-a1 a9-b7 a1-b1 b7-a9", chase},
	{"a chase of six plies", "Rc2 ca8", "c2-a2 a8-b8 a2-b2 b8-c8 b2-c2 c8-a8", chase},
	{"a protected cannon", "Rb2 ca8 rd8", "b2-a2 a8-b8 a2-b2 b8-a8", draw},
	{"a protected chariot and a horse", "Ni9 rg5 rg4", "i9-h7 g5-g10 h7-i9 g10-g5", chase},
	{"a protected chariot and a cannon", "Cb2 Na4 Nb4 ra8 rd8", "b2-a2 a8-b8 a2-b2 b8-a8", chase},
	{"a pinned protector", "ke10 Kd1 Re3 re8 Rb2 ca8", "b2-a2 a8-b8 a2-b2 b8-a8", chase},
	{"a protector between the generals", "ke10 Ke1 ne6 Rf2 cd8", "f2-d2 d8-f8 d2-f2 f8-d8", chase},
	{"a move that pins the protector", "kd10 Kf1 nd8 rb7 Ra7 Nb4 Pd6 Cb3 ci10", "b3-d3 i10-i9 d3-b3 i9-i10", chase},
	{"a soldier as chaser", "Pb7 ca8", "b7-a7 a8-b8 a7-b7 b8-a8", draw},
	{"a general as chaser", "Ke1 kf10 cd2", "e1-d1 d2-e2 d1-e1 e2-d2", draw},
	{"a soldier that has crossed", "Rb2 pa4", "b2-a2 a4-b4 a2-b2 b4-a4", chase},
	{"a soldier that has not crossed", "Nc5 Cc1 Cg7 pc7 ra10", "c5-d7 a10-a9 d7-c5 a9-a10", draw},
	{"chariots attack each other", "Rb2 ra8", "b2-a2 a8-b8 a2-b2 b8-a8", draw},
	{"horses attack each other", "Nb5 ne4", "b5-c3 e4-d6 c3-b5 d6-e4", draw},
	{"a pinned chariot cannot strike back", "kd10 Ke1 Ri10 rg10 Rh2", "h2-g2 g10-h10 g2-h2 h10-g10", chase},
	{"a blocked horse cannot strike back", "Nb5 ne4 Cd4 Cc6", "b5-c3 e4-d6 c3-b5 d6-e4", chase},
	{"a chase by uncovering chariots", "Ra2 Rb2 Ca4 ca8", "a4-b4 a8-b8 b4-a4 b8-a8", chase},
	{"a chase by screening cannons", "Nc3 Cc1 Cg5 pc5 ra10", "c3-d5 a10-a9 d5-c3 a9-a10", chase},
	{"a capture with a discovered check", "kd10 Kf1 Nd6 cb7 Rb3 ri10", "b3-d3 i10-i9 d3-b3 i9-i10", chase},
	{"two pieces are attacked in turn", "Rb2 ca8 cb9 ng10", "b2-a2 g10-f8 a2-b2 f8-g10", draw},
	{"a chariot only closes in", "Ra2 ca8 rc10", "a2-a3 c10-c9 a3-a2 c9-c10", draw},
	{"a check and a chase in turn", "kd10 Kf1 Rb5 cb8", "b5-d5 d10-e10 d5-b5 e10-d10", draw},
	{"both sides chase", "ca10 Cd10 Ne10 ri10 ke9 Kd1", "e10-g9 a10-a9 g9-e10 a9-a10", draw},
	{"check against chase", "kf10 Cd8 Pf8 rd7 Cf5 Ke2", "d7-f7 f8-e8 f7-d7 e8-f8", check},
	{"both sides check", "kf8 nf5 Kd3 cg3 Ae2 Cf2", "f5-e3 e2-f3 e3-f5 f3-e2", draw},
}

func TestXiangqiRepetitionsAgreeWithFairyStockfish(t *testing.T) {
	t.Parallel()
	var games []repetition
	total := map[string]int{}
	for i, m := range motifs {
		counts := map[string]int{}
		for _, game := range m.vary(t, rand.New(rand.NewPCG(uint64(i), 0)), gamesPerMotif) {
			games = append(games, game)
			counts[game.result.Reason]++
			total[game.result.Reason]++
		}
		t.Logf("%-36s %3d chases, %3d checks, %3d draws", m.name, counts[chase], counts[check], counts[draw])
		// The pieces that are added at random change some verdicts, but must leave the motif's own common.
		assert.GreaterOrEqual(t, counts[m.reason], gamesPerMotif/3, m.name)
	}
	t.Log(len(games), "repetitions:", total)
	for i, answer := range askFairyStockfish(t, games) {
		assert.Equal(t, answer, games[i].verdict(), games[i].String())
	}
}

// Fairy-Stockfish forgets the river and the palace in two places, and so finds chases
// that the rules do not. docs/games.md lists these as the difference that is kept.
func TestNoPieceChasesOrProtectsAPointThatItCannotReach(t *testing.T) {
	t.Parallel()
	var games []repetition
	for fen, cycle := range map[string]string{
		"4k4/9/9/9/3R2b2/5n3/4Rp3/5A2N/4A4/3K5 b": "f5e7 e4d4 e7f5 d4e4", // an elephant, across the river
		"5k3/3n5/5a3/4nR3/9/9/9/4K4/9/1c7 b":      "d9b8 f7g7 b8d9 g7f7", // a pinned advisor, outside the palace
	} {
		game, ok := repeat(fen+" - - 0 1", nil, strings.Fields(cycle))
		require.True(t, ok, fen)
		games = append(games, game)
	}
	for i, answer := range askFairyStockfish(t, games) {
		assert.Equal(t, "8 1/2-1/2", games[i].verdict())
		assert.Contains(t, []string{"8 1-0", "8 0-1"}, answer)
	}
}

func askFairyStockfish(t *testing.T, games []repetition) []string {
	questions := make([]string, len(games))
	for i, game := range games {
		questions[i] = game.String()
	}
	return askOracle(t, "ffish.cjs", questions)
}

func (r repetition) String() string { return r.fen + ";" + strings.Join(r.moves, " ") }

// verdict is in the form of the oracle's answers.
func (r repetition) verdict() string {
	score := "1/2-1/2"
	if len(r.result.Winners) > 0 {
		score = []string{"1-0", "0-1"}[r.result.Winners[0]]
	}
	return fmt.Sprint(len(r.moves), " ", score)
}
