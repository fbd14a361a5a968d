package xianqi

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/internal/duel"
)

// Of three equal players, each loses more often than it wins.
func TestStrategyBeatsTwoRandomPlayers(t *testing.T) {
	record := duel.Play(t, Game, engine.Random, 45)
	assert.Greater(t, record.Wins, record.Losses*3/2)
}
