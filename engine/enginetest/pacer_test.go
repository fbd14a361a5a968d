package enginetest_test

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/enginetest"
	"github.com/parlor/parlor/engine/tictactoe"
)

// slowToLoad takes as long as a large plugin does.
type slowToLoad struct{ engine.Game }

func (g slowToLoad) Load(dump []byte) (engine.Match, error) {
	<-time.After(100 * time.Millisecond)
	return g.Game.Load(dump)
}

func TestABudgetThinsOutThePositionsAndPlaysEveryMatch(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		check := func(budget time.Duration) (last enginetest.Progress, took time.Duration) {
			began := time.Now()
			config := enginetest.Config{Matches: 10, Budget: budget, Progress: func(p enginetest.Progress) { last = p }}
			enginetest.Run(t, slowToLoad{tictactoe.Game}, config)
			return last, time.Since(began)
		}
		whole, wholeTime := check(0)
		assert.Equal(t, whole.Positions, whole.Examined)
		ample, _ := check(100 * wholeTime)
		assert.Equal(t, whole, ample)

		thinned, took := check(wholeTime / 2)
		assert.Equal(t, 13, thinned.Match)
		assert.Less(t, thinned.Examined, thinned.Positions)
		assert.LessOrEqual(t, took, wholeTime/2)
		assert.Greater(t, took, wholeTime/4)
	})
}
