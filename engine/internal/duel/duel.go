// Package duel lets tests measure one strategy against another.
package duel

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/enginetest"
)

// Record counts the results of the game's own strategy.
type Record struct{ Wins, Draws, Losses int }

// Play pits a game's strategy against an opponent in seeded matches. The opponent
// holds every other seat of the smallest table, and the strategy moves on one seat after
// each match.
func Play(t *testing.T, game engine.Game, opponent engine.Strategy, matches int) (record Record) {
	t.Helper()
	for i := range matches {
		seats := game.Info().MinSeats
		ours, strategies := i%seats, slices.Repeat([]engine.Strategy{opponent}, seats)
		strategies[ours] = game.Info().Strategy
		winners := playMatch(t, game, strategies, uint64(i)).Winners
		switch {
		case len(winners) == 0:
			record.Draws++
		case slices.Contains(winners, ours):
			record.Wins++
		default:
			record.Losses++
		}
	}
	t.Logf("%+v", record)
	return record
}

func playMatch(t *testing.T, game engine.Game, strategies []engine.Strategy, seed uint64) *engine.Result {
	t.Helper()
	table, random := enginetest.Start(t, game, len(strategies), enginetest.Config{Seed: seed}), rand.New(rand.NewPCG(seed, 0))
	for table.Status().Result == nil {
		seats := table.Status().Turn.Seats
		if len(seats) == 0 {
			table.Timeout()
			continue
		}
		seat := seats[0]
		legal, err := table.Legal(seat)
		require.NoError(t, err)
		action, err := strategies[seat](engine.Prompt{
			Seat: seat, View: []byte(table.See(engine.Spectator)), SeatView: []byte(table.See(seat)), Legal: legal,
		}, random)
		require.NoError(t, err)
		table.Play(seat, action)
	}
	return table.Status().Result
}
