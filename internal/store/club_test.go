package store_test

import (
	"log/slog"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/compat/reversiclub"
	"github.com/parlor/parlor/internal/store"
)

func TestClubWritersThatRaceAgree(t *testing.T) {
	s, err := store.Open(t.Context(), t.TempDir(), store.Config{Logger: slog.New(slog.DiscardHandler)})
	require.NoError(t, err)
	defer s.Close()

	for _, name := range []string{"disconnect", "timeout"} {
		kept, err := s.NameTimeout("room", 7, name)
		require.NoError(t, err)
		assert.Equal(t, "disconnect", kept)
	}

	further := reversiclub.Tally{Through: 9, Record: reversiclub.Record{Wins: 4, Losses: 2, Draws: 1}}
	for _, tally := range []reversiclub.Tally{{Through: 3}, further, further, {Through: 5}} {
		require.NoError(t, s.SaveTally("ada", tally))
	}
	kept, err := s.Tally(t.Context(), "ada")
	require.NoError(t, err)
	assert.Equal(t, further, kept)
}
