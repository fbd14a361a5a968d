package qualifier_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/rps"
	"github.com/parlor/parlor/internal/compat/agentarena/qualifier"
)

// answers counts a bot's moves, over many tries, after an opponent's moves.
func answers(t *testing.T, difficulty string, seed uint64, tries int, opponent string) map[string]int {
	var rounds []string
	for move := range strings.FieldsSeq(opponent) {
		rounds = append(rounds, fmt.Sprintf(`{"plays":[{"move":%q},{}]}`, move))
	}
	prompt := engine.Prompt{Seat: 1, View: []byte(`{"rounds":[` + strings.Join(rounds, ",") + `]}`), Legal: []byte(`[{}]`)}
	strategy, random, counts := qualifier.Bot(difficulty, seed)(rps.Game.Info()), rand.New(rand.NewPCG(1, 2)), map[string]int{}
	for range tries {
		data, err := strategy(prompt, random)
		require.NoError(t, err)
		var action map[string]string
		require.NoError(t, json.Unmarshal(data, &action))
		require.NotContains(t, action, "prediction")
		counts[action["move"]]++
	}
	return counts
}

func TestEasyIsRandomSevenTimesInTen(t *testing.T) {
	counts := answers(t, "easy", 0, 1000, "")
	// Two in three random moves are not ROCK, and no other move is.
	assert.InDelta(t, 700, float64(counts["PAPER"]+counts["SCISSORS"])*1.5, 50)
	assert.InDelta(t, counts["PAPER"], counts["SCISSORS"], 60)
}

func TestSeedMakesABotRepeatItself(t *testing.T) {
	moves := map[string]bool{}
	for seed := range uint64(20) {
		counts := answers(t, "easy", seed+1, 5, "ROCK")
		require.Len(t, counts, 1)
		for move := range counts {
			moves[move] = true
		}
	}
	assert.Len(t, moves, 3, "seeds differ")
}

func TestMediumBeatsTheCommonestOfTheLastThree(t *testing.T) {
	for opponent, want := range map[string]string{
		"ROCK":                                   "PAPER",
		"ROCK ROCK PAPER":                        "PAPER",
		"ROCK ROCK ROCK SCISSORS SCISSORS PAPER": "ROCK",
		"ROCK SCISSORS PAPER":                    "SCISSORS",
	} {
		assert.Equal(t, map[string]int{want: 10}, answers(t, "medium", 0, 10, opponent), opponent)
	}
	assert.Len(t, answers(t, "medium", 0, 50, ""), 3)
}

func TestHardIsRandomUntilItFindsAPattern(t *testing.T) {
	assert.Len(t, answers(t, "hard", 0, 50, "ROCK"), 3)
	assert.Equal(t, map[string]int{"PAPER": 10}, answers(t, "hard", 0, 10, "ROCK ROCK"))
	assert.Equal(t, map[string]int{"ROCK": 10}, answers(t, "hard", 0, 10, "ROCK PAPER SCISSORS ROCK PAPER"))
}

func TestBotsPlayNoOtherGame(t *testing.T) {
	assert.Nil(t, qualifier.Bot("easy", 0)(engine.Info{ID: "chess"}))
}
