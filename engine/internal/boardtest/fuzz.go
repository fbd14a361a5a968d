package boardtest

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
)

// FuzzFEN checks that a position which the option accepts has one spelling, and that play
// can go on from it.
func FuzzFEN(f *testing.F, game engine.Game, option engine.TextOption, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		fen, err := option.Normalize(text)
		if err != nil {
			return
		}
		again, err := option.Normalize(fen)
		require.NoError(t, err)
		require.Equal(t, fen, again)

		table := StartFrom(t, game, fen)
		actions := table.Actions(table.OnTurn())
		require.NotEmpty(t, actions)
		table.Play(table.OnTurn(), actions[len(text)%len(actions)])
	})
}
