package rps

import (
	"cmp"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/internal/duel"
)

// Any prediction earns bonus points against a player who makes none. These
// opponents predict at random, so the strategy can come out ahead only by finding
// their habits.
func TestStrategyExploitsHabits(t *testing.T) {
	for name, habit := range map[string]func(v view, seat int, random *rand.Rand) move{
		"always rock": func(view, int, *rand.Rand) move { return rock },
		"mostly rock": func(_ view, _ int, random *rand.Rand) move { return moves[max(0, random.IntN(8)-5)] },
		"a cycle":     func(v view, _ int, _ *rand.Rand) move { return moves[v.Round%3] },
		"backwards":   func(v view, _ int, _ *rand.Rand) move { return moves[2*v.Round%3] },
		"beats our last": func(v view, seat int, _ *rand.Rand) move {
			return cmp.Or(moveOf(v.Rounds, 1-seat, 1), rock).counter()
		},
	} {
		t.Run(name, func(t *testing.T) {
			opponent := engine.NewStrategy(func(v view, seat int, _ []action, random *rand.Rand) action {
				return throw(habit(v, seat, random), moves[random.IntN(3)])
			})
			record := duel.Play(t, Game, opponent, 200)
			assert.Greater(t, record.Wins, 2*record.Losses)
		})
	}
}

func TestStrategyBeatsRandomByPredicting(t *testing.T) {
	record := duel.Play(t, Game, engine.Random, 200)
	assert.Greater(t, record.Wins, 2*record.Losses)
}
