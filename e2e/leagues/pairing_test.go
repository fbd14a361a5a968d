//go:build e2e

package leagues_test

import (
	"bytes"
	"context"
	"encoding/json"
	"math/rand/v2"
	"os/exec"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/contest"
)

// The script works out the weights from the rules in docs/leagues.md, and shares no code with the server.
func TestSwissPairingsReachTheOptimalWeightByNetworkx(t *testing.T) {
	t.Parallel()
	var fields bytes.Buffer
	for seed := range uint64(1000) {
		swiss := randomField(t, seed)
		round, _ := swiss.Pair()
		require.NoError(t, json.NewEncoder(&fields).Encode(map[string]any{"seed": seed, "swiss": swiss, "round": round}))
	}
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Minute)
	defer cancel()
	oracle := exec.CommandContext(ctx, "/usr/bin/python3", "testdata/optimal.py")
	oracle.Stdin = &fields
	verdict, err := oracle.CombinedOutput()
	require.NoError(t, err, "this test needs python3-networkx: %s", verdict)
	assert.Equal(t, "1000 of 1000 are optimal\n", string(verdict))
}

// randomField is a tournament of 2 to 64 players after some rounds, each of which a few sat out unpaired.
func randomField(t *testing.T, seed uint64) contest.Swiss {
	random := rand.New(rand.NewPCG(seed, 0))
	players := 2 + random.IntN(1+random.IntN(63)) // networkx is slow, so large fields are rarer
	swiss := contest.Swiss{Seats: 2, Scores: make([]int, players), Seed: seed}
	firstSeatWins := random.Float64()
	for rounds := random.IntN(min(players, 14)); ; rounds-- {
		swiss.Field = []int{0, 1}
		for player := 2; player < players; player++ {
			if random.IntN(12) > 0 {
				swiss.Field = append(swiss.Field, player)
			}
		}
		round, ok := swiss.Pair()
		require.True(t, ok || len(swiss.Past) > 0)
		if rounds == 0 || !ok {
			return swiss
		}
		swiss.Past = append(swiss.Past, round)
		for _, player := range round.Byes {
			swiss.Scores[player] += 3
		}
		for _, table := range round.Tables {
			points := [][2]int{{0, 3}, {1, 1}, {0, 0}}[random.IntN(3)]
			if random.Float64() < firstSeatWins {
				points = [2]int{3, 0}
			}
			swiss.Scores[table[0]] += points[0]
			swiss.Scores[table[1]] += points[1]
		}
	}
}
