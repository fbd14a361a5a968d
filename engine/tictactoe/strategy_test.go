package tictactoe

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/grid"
	"github.com/parlor/parlor/engine/internal/duel"
)

func TestStrategyBeatsRandom(t *testing.T) {
	record := duel.Play(t, Game, engine.Random, 100)
	assert.Zero(t, record.Losses)
	assert.Greater(t, record.Wins, 80)
}

// In every position that can arise, the strategy's move is as good as a search
// with no pruning finds.
func TestStrategyIsPerfect(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	outcomes := map[[3][3]grid.Cell]int{} // for the seat on turn: 1, 0 or -1
	var solve func(s state) int
	solve = func(s state) int {
		if outcome, known := outcomes[s.Board]; known {
			return outcome
		}
		best, seat := -1, s.MoveCount%2
		if s.WinningLine == nil && s.MoveCount == 9 {
			best = 0
		} else if s.WinningLine == nil {
			after := func(a action) int {
				next := s
				require.NoError(t, next.Apply(new(engine.Step), seat, a))
				return -solve(next)
			}
			for _, a := range s.Legal(seat) {
				best = max(best, after(a))
			}
			require.Equal(t, best, after(playPerfectly(s, seat, s.Legal(seat), random)), "%v", s.Board)
		}
		outcomes[s.Board] = best
		return best
	}
	assert.Zero(t, solve(state{}))
	assert.Len(t, outcomes, 5478)
}
