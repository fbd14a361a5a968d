package reversi

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/enginetest"
)

// playRandom plays the strategy in one seat against random moves, and returns
// what the strategy was asked.
func playRandom(t testing.TB, seat int, random *rand.Rand) (won bool, prompts []engine.Prompt) {
	table := enginetest.Start(t, Game, 2, enginetest.Config{})
	for table.Status().Result == nil {
		onTurn := table.Status().Turn.Seats[0]
		legal, err := table.Legal(onTurn)
		require.NoError(t, err)
		prompt := engine.Prompt{Seat: onTurn, View: []byte(table.See(onTurn)), Legal: legal}
		strategy := engine.Strategy(engine.Random)
		if onTurn == seat {
			strategy, prompts = Game.Info().Strategy, append(prompts, prompt)
		}
		move, err := strategy(prompt, random)
		require.NoError(t, err)
		table.Play(onTurn, move)
	}
	return slices.Contains(table.Status().Result.Winners, seat), prompts
}

func TestStrategyBeatsRandom(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	wins := 0
	for game := range 20 {
		if won, _ := playRandom(t, game%2, random); won {
			wins++
		}
	}
	assert.GreaterOrEqual(t, wins, 19)
}

func BenchmarkStrategy(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	_, prompts := playRandom(b, 0, random)
	for i := 0; b.Loop(); i++ {
		_, err := Game.Info().Strategy(prompts[i%len(prompts)], random)
		require.NoError(b, err)
	}
}
