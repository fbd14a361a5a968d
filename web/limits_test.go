package web_test

import (
	"net/http"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/tictactoe"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

// countedGame counts the matches that it is asked to start.
type countedGame struct {
	engine.Game
	starts *atomic.Int32
}

func (g countedGame) Info() engine.Info {
	info := g.Game.Info()
	info.ID = "counted"
	return info
}

func (g countedGame) Start(setup engine.Setup, seed engine.Seed, now time.Time) (engine.Match, engine.Outcome, error) {
	g.starts.Add(1)
	return g.Game.Start(setup, seed, now)
}

func TestVisitorsMakeAGameRunAtMostOnceAMinute(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		game := countedGame{tictactoe.Game, new(atomic.Int32)}
		visitor := parlortest.StartInBubble(t, parlor.Config{Games: []engine.Game{game}}).Stranger()
		game.starts.Store(0)
		for _, path := range []string{"/games/counted", "/games/counted", "/preview.png?game=counted"} {
			visitor.Get(path).Want(http.StatusOK)
		}
		assert.EqualValues(t, 1, game.starts.Load())

		parlortest.Advance(time.Minute)
		visitor.Get("/games/counted").Want(http.StatusOK)
		assert.EqualValues(t, 2, game.starts.Load(), "a failure would not have been kept for good")
	})
}

func TestAPictureCountsAsTenRequests(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		visitor := parlortest.StartInBubble(t, parlor.Config{Limits: "on", Max: parlor.LimitConfig{RequestsPerSec: 11}}).Stranger()
		for _, status := range []int{http.StatusOK, http.StatusOK, http.StatusTooManyRequests} {
			visitor.Get("/preview.png").Want(status)
		}
	})
}
