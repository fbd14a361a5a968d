package compattest

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/game/builtin"
	"github.com/parlor/parlor/internal/store"
)

// rulesSinceSchema has the versions of the built-in games, by the first schema that came with them.
var rulesSinceSchema = map[int]map[string]string{
	19: {
		"tic_tac_toe": "1", "gomoku": "1", "rps": "1", "even_odd": "1", "reversi": "1",
		"chess": "2", "chinese_chess": "2", "doudizhu": "1", "texas_holdem": "1", "xianqi": "1",
	},
}

// A node aborts a room whose rules it lacks, and only a migration keeps such nodes out of a cluster.
func TestNewRulesComeWithAMigration(t *testing.T) {
	registry, err := builtin.Registry()
	require.NoError(t, err)
	versions := make(map[string]string)
	for _, game := range registry.Games() {
		versions[game.Info().ID] = game.Info().Version
	}
	schema := store.SchemaVersion()
	for schema > 0 && rulesSinceSchema[schema] == nil {
		schema--
	}
	assert.Equal(t, rulesSinceSchema[schema], versions, "add a migration, even an empty one, and a new entry to rulesSinceSchema")
}
