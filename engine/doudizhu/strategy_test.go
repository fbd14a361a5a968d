package doudizhu

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/internal/duel"
)

func TestStrategyBeatsTwoRandomPlayers(t *testing.T) {
	assert.GreaterOrEqual(t, duel.Play(t, Game, engine.Random, 60).Wins, 48)
}
