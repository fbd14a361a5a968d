package chess

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/internal/duel"
)

func TestStrategyBeatsRandom(t *testing.T) {
	assert.Equal(t, duel.Record{Wins: 4}, duel.Play(t, Game, engine.Random, 4))
}

func TestStrategySeesMatesAndTraps(t *testing.T) {
	choose := func(fen string) string {
		return lookAhead(view{FEN: fen}, 0, nil, rand.New(rand.NewPCG(1, 2))).Move
	}
	assert.Equal(t, "a1a8", choose("6k1/5ppp/8/8/8/7n/8/R3K2R w - - 0 1"), "a mate is better than a knight")
	assert.NotEqual(t, "d1d5", choose("4k3/8/4p3/3p4/8/8/8/3QK3 w - - 0 1"), "the pawn is protected")
	assert.NotEqual(t, "c1c7", choose("k7/2n5/8/8/8/8/8/2Q4K w - - 0 1"), "taking the knight is stalemate")
}
