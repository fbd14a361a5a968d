package cli_test

import (
	"encoding/json"
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/cli"
	"github.com/parlor/parlor/internal/game/builtin"
	"github.com/parlor/parlor/internal/game/pgn"
	"github.com/parlor/parlor/internal/testing/parlortest"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

func causeOf(record *room.Record) string {
	data, _ := json.Marshal([]any{record.GameID, record.Options, record.Seed, record.Inputs})
	return string(data)
}

func outcomeOf(record *room.Record) string {
	return parlortest.JSON(record.Events[len(record.Events)-1].Payload).Get("[reason,winnerSeats,scores]|@ugly").Raw
}

// FuzzRecord does to a file what "parlor verify" does, which must never panic. A
// record that passes with the seed and the inputs of a real match has its outcome.
func FuzzRecord(f *testing.F) {
	registry, err := builtin.Registry()
	require.NoError(f, err)
	server := parlortest.Start(f, parlor.Config{})
	ada, bob := server.Register("ada"), server.Register("bob")
	outcomes := make(map[string]string) // by cause
	for gameID, options := range map[string]parlortest.Object{
		"tic_tac_toe":  {"series": parlortest.Object{"games": 2}},
		"chess":        {"clock": parlortest.Object{"initialSec": 600, "incrementSec": 1}},
		"even_odd":     {"illegalMove": "reject"},
		"texas_holdem": {"seats": 2},
	} {
		match := parlortest.NewRoom(gameID, options, ada, bob).Start()
		seat := match.State().Int("seats.0")
		match.Act(seat, parlortest.Object{"type": "nonsense"})
		match.Act(seat, match.Players[seat].Get(match.Path("")).Body.Raw("data.private.legalActions.0")).Want(http.StatusOK)
		bob.Post(match.Path("/resign"), nil).Want(http.StatusOK)
		data := []byte(ada.Get(match.Path("/record")).Want(http.StatusOK))
		record, err := cli.ParseRecord(data)
		require.NoError(f, err)
		require.NoError(f, record.Verify(registry))
		outcomes[causeOf(record)] = outcomeOf(record)
		f.Add(data)
	}
	server.Stop()
	f.Fuzz(func(t *testing.T, data []byte) {
		record, err := cli.ParseRecord(data)
		if err != nil || record.Verify(registry) != nil {
			return
		}
		require.NotEmpty(t, record.Events, "a record with no result passed")
		require.Equal(t, wsproto.TypeMatchResult, record.Events[len(record.Events)-1].Type)
		if outcome, known := outcomes[causeOf(record)]; known {
			require.Equal(t, outcome, outcomeOf(record))
		}
		_ = cli.VerdictOn(record)
		_, _ = pgn.Export(record)
	})
}
