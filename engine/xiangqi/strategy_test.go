package xiangqi

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/internal/duel"
)

func TestStrategyBeatsRandom(t *testing.T) {
	assert.Equal(t, duel.Record{Wins: 4}, duel.Play(t, Game, engine.Random, 4))
}
