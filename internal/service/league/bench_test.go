package league_test

import (
	"encoding/json"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/league"
	"github.com/parlor/parlor/internal/store"
)

// BenchmarkReadASwissOf2000 reads and encodes a league of eleven rounds: when it has just
// changed, and when it has not.
func BenchmarkReadASwissOf2000(b *testing.B) {
	logger := slog.New(slog.DiscardHandler)
	db, err := store.Open(b.Context(), b.TempDir(), store.Config{Logger: logger})
	require.NoError(b, err)
	defer db.Close()
	id := storeSwiss(b, db, 2000, 11)

	shared := league.NewService(db, nil, nil, logger, 1)
	for _, test := range []struct {
		name    string
		changed bool
		excerpt league.Excerpt
	}{
		{"changed/whole", true, league.Excerpt{}},
		{"unchanged/whole", false, league.Excerpt{}},
		{"unchanged/page", false, league.Excerpt{Limit: 200}},
		{"unchanged/player", false, league.Excerpt{PlayerID: "player-1"}},
	} {
		b.Run(test.name, func(b *testing.B) {
			for b.Loop() {
				if test.changed {
					shared = league.NewService(db, nil, nil, logger, 1)
				}
				report, err := shared.Report(b.Context(), id, league.Viewer{}, test.excerpt)
				require.NoError(b, err)
				encoded, err := json.Marshal(report)
				require.NoError(b, err)
				b.ReportMetric(float64(len(encoded)), "bytes")
			}
		})
	}
}

// storeSwiss stores a league whose rounds are paired at random, and won by the first seat.
func storeSwiss(b *testing.B, db *store.Store, players, rounds int) string {
	const id = "large"
	_, err := db.CreateLeague(league.League{ID: id, Format: league.Swiss, Seats: 2, MaxPlayers: players, Options: []byte("{}")}, nil)
	require.NoError(b, err)
	var entering sync.WaitGroup
	for i := range players {
		entering.Go(func() {
			name := fmt.Sprint("player-", i)
			_, err := db.CreatePlayer(name, name, nil, time.Now())
			assert.NoError(b, err)
			_, err = db.AddEntrant(league.Entrant{LeagueID: id, PlayerID: name, Name: name}, 0, time.Now())
			assert.NoError(b, err)
		})
	}
	entering.Wait()

	random := rand.New(rand.NewPCG(1, 2))
	plan := func(round int) league.Plan {
		if round > rounds {
			return league.Plan{Round: round}
		}
		var pairing league.Pairing
		for pair := range slices.Chunk(random.Perm(players), 2) {
			pairing.Tables = append(pairing.Tables, []int{pair[0] + 1, pair[1] + 1})
		}
		return league.Plan{Round: round, Pairings: []league.Pairing{pairing}}
	}
	result := league.Result{Reason: "checkmate", Played: true, Seats: []league.SeatResult{
		{Outcome: history.Win, Moves: 40, ThinkingSec: 1.5}, {Outcome: history.Loss, Moves: 39, ThinkingSec: 2.5},
	}}
	require.NoError(b, db.PlanFirstRound(id, plan(1)))
	for round := 1; round <= rounds; round++ {
		require.NoError(b, db.CloseRound(id, round, slices.Repeat([]league.Result{result}, players/2), plan(round+1)))
	}
	return id
}
