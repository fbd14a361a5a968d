// Package matchtest plays a match in this process, for a test that needs a real record.
package matchtest

import (
	"cmp"
	"encoding/json"
	"io"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/cli/bot"
	"github.com/parlor/parlor/internal/cli/localmatch"
	"github.com/parlor/parlor/internal/cli/matchreport"
	"github.com/parlor/parlor/internal/cli/roster"
	"github.com/parlor/parlor/internal/game/builtin"
	"github.com/parlor/parlor/room"
)

// Record returns the first match that parlor match would play with these bots. options
// is a JSON object, or empty.
func Record(t testing.TB, gameID, options string, seed uint64, bots ...string) (record room.Record) {
	t.Helper()
	registry, err := builtin.Registry()
	require.NoError(t, err)
	config := localmatch.Config{Games: registry, GameID: gameID, BotConfig: bot.Config{Stderr: io.Discard}}
	require.NoError(t, json.Unmarshal([]byte(cmp.Or(options, "{}")), &config.Options))
	for _, argument := range bots {
		config.Bots = append(config.Bots, roster.FromArgument(argument))
	}
	require.NoError(t, roster.Name(config.Bots))
	plan, err := localmatch.NewPlan(config)
	require.NoError(t, err)
	require.NoError(t, plan.Play(t.Context(), localmatch.Run{
		Tally: matchreport.NewTally(plan.Terms(seed, nil)), Matches: 1, Tables: 1,
		Keep: func(played localmatch.Played) (err error) {
			record, err = played.Feed.Record()
			return err
		},
	}))
	return record
}
