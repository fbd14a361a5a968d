package cli_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/cli"
	"github.com/parlor/parlor/internal/games"
	"github.com/parlor/parlor/internal/parlortest"
	"github.com/parlor/parlor/internal/pgn"
)

// FuzzRecord does to a file what "parlor verify" does, which must never panic.
func FuzzRecord(f *testing.F) {
	registry, err := games.Registry()
	require.NoError(f, err)
	server := parlortest.Start(f, parlor.Config{})
	ada, bob := server.Register("ada"), server.Register("bob")
	for gameID, options := range map[string]parlortest.Object{
		"tic_tac_toe":  {"series": parlortest.Object{"games": 2}},
		"chess":        {"clock": parlortest.Object{"initialSec": 600, "incrementSec": 1}},
		"even_odd":     {"illegalMove": "reject"},
		"texas_holdem": {"seats": 2},
	} {
		room := parlortest.NewRoom(gameID, options, ada, bob).Start()
		seat := room.State().Int("seats.0")
		room.Act(seat, parlortest.Object{"type": "nonsense"})
		room.Act(seat, room.Players[seat].Get(room.Path("")).Body.Raw("data.private.legalActions.0")).Want(http.StatusOK)
		bob.Post(room.Path("/resign"), nil).Want(http.StatusOK)
		data := []byte(ada.Get(room.Path("/record")).Want(http.StatusOK))
		record, err := cli.ParseRecord(data)
		require.NoError(f, err)
		require.NoError(f, record.Verify(registry))
		f.Add(data)
	}
	server.Stop()
	f.Fuzz(func(t *testing.T, data []byte) {
		record, err := cli.ParseRecord(data)
		if err != nil || record.Verify(registry) != nil {
			return
		}
		require.NotEmpty(t, record.Events, "a record with no result passed")
		_ = cli.VerdictOn(record)
		_, _ = pgn.Export(record)
	})
}
