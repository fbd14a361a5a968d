package search_test

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/doudizhu"
	"github.com/parlor/parlor/engine/enginetest"
	"github.com/parlor/parlor/engine/holdem"
	"github.com/parlor/parlor/engine/tictactoe"
	"github.com/parlor/parlor/internal/game/search"
)

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

func start(t *testing.T, game engine.Game, seed uint64) *enginetest.Table {
	return enginetest.Start(t, game, game.Info().MinSeats, enginetest.Config{Seed: seed})
}

func positionOf(t *testing.T, game engine.Game, match engine.Match, seat int) search.Position {
	dump, err := match.Dump()
	require.NoError(t, err)
	setup := engine.Setup{Players: make([]string, game.Info().MinSeats), Options: game.Info().Defaults()}
	return search.Position{Game: game, Setup: setup, Dump: dump, Seat: seat, Now: time.Unix(0, 0)}
}

// choose searches for at most that many playouts.
func choose(t *testing.T, position search.Position, playouts int, random *rand.Rand) string {
	s, err := search.New(t.Context(), position, random)
	require.NoError(t, err)
	for s.Playouts() < playouts && !s.Done() {
		require.NoError(t, s.Step())
	}
	return string(s.Best())
}

func TestSearchNeverLosesTicTacToeToRandom(t *testing.T) {
	wins := 0
	for seed := range uint64(6) {
		table, random, ours := start(t, tictactoe.Game, seed), seeded(seed), int(seed%2)
		for table.Status().Result == nil {
			seat := table.Status().Turn.Seats[0]
			if seat == ours {
				table.Play(seat, choose(t, positionOf(t, tictactoe.Game, table, seat), 250, random))
			} else {
				actions := table.Actions(seat)
				table.Play(seat, actions[random.IntN(len(actions))])
			}
		}
		require.NotContains(t, table.Status().Result.Winners, 1-ours)
		wins += len(table.Status().Result.Winners)
	}
	assert.GreaterOrEqual(t, wins, 5)
}

// pluginDumps keeps a game's dump under "state", as the host of a plugin does, and calls
// its random source by the given name.
type pluginDumps struct {
	engine.Game
	field string
}

type pluginMatch struct {
	engine.Match
	field string
}

func (g pluginDumps) Start(setup engine.Setup, seed engine.Seed, now time.Time) (engine.Match, engine.Outcome, error) {
	match, outcome, err := g.Game.Start(setup, seed, now)
	return pluginMatch{match, g.field}, outcome, err
}

func (m pluginMatch) Dump() ([]byte, error) {
	state, err := m.Match.Dump()
	return fmt.Appendf(nil, `{"seats":1,"state":%s}`, bytes.Replace(state, []byte("random"), []byte(m.field), 1)), err
}

func (g pluginDumps) Load(data []byte) (engine.Match, error) {
	var saved struct{ State json.RawMessage }
	if err := json.Unmarshal(data, &saved); err != nil {
		return nil, err
	}
	return g.Game.Load(bytes.Replace(saved.State, []byte(g.field), []byte("random"), 1))
}

func TestDiceToComeNeverChangeTheMove(t *testing.T) {
	for _, game := range []engine.Game{rollGame, pluginDumps{rollGame, "random"}} {
		moves := make(map[string]bool)
		for seed := range uint64(12) {
			moves[choose(t, positionOf(t, game, start(t, game, seed), 0), 60, seeded(1))] = true
		}
		assert.Len(t, moves, 1)
	}
}

func TestOtherHandsAndCardsToComeNeverChangeTheMove(t *testing.T) {
	for _, game := range []engine.Game{holdem.Game, doudizhu.Game} {
		for seed := range uint64(3) {
			table := start(t, game, seed)
			seat := table.Status().Turn.Seats[0]
			actual := positionOf(t, game, table, seat)
			require.NoError(t, table.Disguise(seat, engine.Seed{9}))
			other := positionOf(t, game, table, seat)
			require.NotEqual(t, actual.Dump, other.Dump)

			// If both searches have drawn as many numbers, they went the same way throughout.
			ours, theirs := seeded(seed), seeded(seed)
			assert.Equal(t, choose(t, actual, 8, ours), choose(t, other, 8, theirs))
			assert.Equal(t, ours.Uint64(), theirs.Uint64())
		}
	}
}

// Such a Disguise gives other guesses for another deck, but equally likely ones.
func TestDeckThatIsShuffledAsItLiesIsGuessedNoBetterThanByChance(t *testing.T) {
	const matches = 120
	wins := 0
	for seed := range uint64(matches) {
		table := start(t, declaredGame, seed)
		table.Play(0, choose(t, positionOf(t, declaredGame, table, 0), 20, seeded(seed)))
		wins += len(table.Status().Result.Winners)
	}
	assert.InDelta(t, matches/6, wins, 12)
}

func TestGameWhoseRandomnessCannotBeReplacedIsNotSearched(t *testing.T) {
	for cause, game := range map[string]engine.Game{
		"declares no secrets": undeclaredGame,
		`no field "random"`:   pluginDumps{rollGame, "generator"},
	} {
		_, err := search.New(t.Context(), positionOf(t, game, start(t, game, 1), 0), seeded(1))
		require.ErrorIs(t, err, search.ErrCannotHide)
		assert.ErrorContains(t, err, cause)
	}
}

func TestSearchPlaysForScoreThroughPausesAndSimultaneousTurns(t *testing.T) {
	for _, seats := range []int{1, 3, 16} {
		game := auctionGame(seats)
		table := start(t, game, 1)
		table.Timeout()
		assert.JSONEq(t, `{"n":2}`, choose(t, positionOf(t, game, table, seats-1), 300, seeded(1)), "%d seats", seats)
	}
}

func TestWorkIsBoundedInAGameThatNeverEnds(t *testing.T) {
	position := positionOf(t, endlessGame, start(t, endlessGame, 1), 0)
	endlessActions = 0
	choose(t, position, 1_000_000, seeded(1))
	assert.InDelta(t, 6000, endlessActions, 500)
}

func TestSearchThatIsStoppedStillHasALegalAction(t *testing.T) {
	table := start(t, tictactoe.Game, 1)
	s, err := search.New(t.Context(), positionOf(t, tictactoe.Game, table, 0), seeded(1))
	require.NoError(t, err)
	require.NoError(t, s.Step())
	require.Zero(t, s.Playouts())
	assert.True(t, slices.ContainsFunc(table.Actions(0), func(a json.RawMessage) bool { return bytes.Equal(a, s.Best()) }))
}

// watchedGame reports each match that is started.
type watchedGame struct {
	engine.Game
	onStart func()
}

func (g watchedGame) Start(setup engine.Setup, seed engine.Seed, now time.Time) (engine.Match, engine.Outcome, error) {
	g.onStart()
	return g.Game.Start(setup, seed, now)
}

// Otherwise a plugin that is slow to start would keep the house's core long after the move was made.
func TestTrialStartsEndWhenTimeIsUp(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	starts := 0
	game := watchedGame{tictactoe.Game, func() {
		starts++
		cancel()
	}}
	_, err := search.New(ctx, positionOf(t, game, start(t, tictactoe.Game, 1), 0), seeded(1))
	assert.ErrorIs(t, err, context.Canceled)
	assert.Equal(t, 1, starts)
}
