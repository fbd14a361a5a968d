package fuzz_test

import (
	"encoding/json"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/builtin"
)

// FuzzGameActions plays some random moves of a game, and then sends the fuzzed
// action. Either it is rejected with a code and changes nothing, or it came from a
// seat on turn and the match can still be dumped, loaded and played.
func FuzzGameActions(f *testing.F) {
	registry, err := builtin.Registry()
	require.NoError(f, err)
	all := registry.Games()
	for i, game := range all {
		for _, moves := range []uint8{0, 3, 6} {
			match := begin(f, game, 1, moves)
			for _, seat := range match.Status().Turn.Seats {
				legal := legalActions(f, match, seat)
				for _, action := range []json.RawMessage{legal[0], legal[len(legal)-1]} {
					f.Add(uint8(i), uint8(1), moves, uint8(seat), []byte(action))
				}
			}
		}
	}
	f.Fuzz(func(t *testing.T, index, seed, moves, seat uint8, action []byte) {
		game := all[int(index)%len(all)]
		match := begin(t, game, seed, moves%64)
		if match.Status().Result != nil {
			return
		}
		before, err := match.Dump()
		require.NoError(t, err)
		input := engine.Input{Kind: engine.InputAction, Seat: int(seat) % game.Info().MinSeats, Action: action}
		onTurn := slices.Contains(match.Status().Turn.Seats, input.Seat)
		outcome, refusal := match.Apply(input)
		after, err := match.Dump()
		require.NoError(t, err)
		if rejection, ok := errors.AsType[*engine.Rejection](refusal); ok {
			require.NotEmpty(t, rejection.Code)
			require.NotEmpty(t, rejection.Message)
			require.Equal(t, string(before), string(after))
			return
		}
		require.NoError(t, refusal)
		require.True(t, onTurn)

		// The log stores the game's canonical form of the action, so replaying that
		// must give the same state.
		replayed, err := game.Load(before)
		require.NoError(t, err)
		input.Action = outcome.Events[0].Move.Action
		_, err = replayed.Apply(input)
		require.NoError(t, err)
		again, err := replayed.Dump()
		require.NoError(t, err)
		require.Equal(t, string(after), string(again))

		loaded, err := game.Load(after)
		require.NoError(t, err)
		playOn(t, loaded, seed, 4)
	})
}

func begin(t testing.TB, game engine.Game, seed, moves uint8) engine.Match {
	info := game.Info()
	match, _, err := game.Start(engine.Setup{Players: []string{"ada", "bob", "cyd"}[:info.MinSeats], Options: info.Defaults()}, engine.Seed{seed}, time.Time{})
	require.NoError(t, err)
	playOn(t, match, seed, moves)
	return match
}

// playOn makes random moves, and lets pauses run out.
func playOn(t testing.TB, match engine.Match, seed, moves uint8) {
	random := rand.New(rand.NewPCG(uint64(seed), 0))
	for ; moves > 0 && match.Status().Result == nil; moves-- {
		input := engine.Input{Kind: engine.InputTimeout}
		if seats := match.Status().Turn.Seats; len(seats) > 0 {
			legal := legalActions(t, match, seats[0])
			input = engine.Input{Kind: engine.InputAction, Seat: seats[0], Action: legal[random.IntN(len(legal))]}
		}
		_, err := match.Apply(input)
		require.NoError(t, err)
	}
}

func legalActions(t testing.TB, match engine.Match, seat int) (actions []json.RawMessage) {
	list, err := match.Legal(seat)
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(list, &actions))
	require.NotEmpty(t, actions)
	return actions
}
