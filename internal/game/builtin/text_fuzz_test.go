package builtin

import (
	"errors"
	"math/rand/v2"
	"strings"
	"testing"
	"time"
	"unicode"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/text"
	"github.com/parlor/parlor/internal/game/wasm"
)

// position is a turn of a game, kept so that the fuzzer need not play up to it each time.
type position struct {
	game  engine.Game
	dump  []byte
	scene engine.Scene
	legal []text.Move
}

// positionsOf returns the first turns of a random match, and some later ones.
func positionsOf(f *testing.F, game engine.Game) (positions []position) {
	info, random := game.Info(), rand.New(rand.NewPCG(1, 2))
	setup := engine.Setup{Players: []string{"ada", "bob", "cyd"}[:info.MinSeats], Options: info.Defaults()}
	match, _, err := game.Start(setup, engine.Seed{1}, time.Time{})
	require.NoError(f, err)
	must := func(data []byte, err error) []byte {
		require.NoError(f, err)
		return data
	}
	for step := 0; step <= 30 && match.Status().Result == nil; step++ {
		input := engine.Input{Kind: engine.InputTimeout}
		if seats := match.Status().Turn.Seats; len(seats) > 0 {
			scene := engine.Scene{
				Viewer: engine.Viewer{Seat: seats[0]},
				View:   must(match.View(engine.Spectator)), SeatView: must(match.View(seats[0])), Legal: must(match.Legal(seats[0])),
			}
			legal, err := text.Legal(info, scene)
			require.NoError(f, err)
			if step < 4 || step%15 == 0 {
				positions = append(positions, position{game, must(match.Dump()), scene, legal})
			}
			input = engine.Input{Kind: engine.InputAction, Seat: seats[0], Action: legal[random.IntN(len(legal))].Action}
		}
		_, err := match.Apply(input)
		require.NoError(f, err)
	}
	require.NotEmpty(f, positions, info.ID)
	return positions
}

func FuzzNotation(f *testing.F) {
	registry, err := Registry()
	require.NoError(f, err)
	fuzzNotation(f, registry.Games(),
		"**Move:** `1. ♘g1-f3!?`", "前炮平五", "raise to $1,000", "play 10♠, black joker", "cover 2x red shi(9)", "r (predict: s)", "A\n0")
}

func FuzzNotationOfTheExampleScripts(f *testing.F) {
	cache := wasm.NewCache("", wasm.Limits{CallTime: time.Minute})
	f.Cleanup(cache.Close)
	games, err := cache.LoadDir(f.Context(), "../../../examples/scripts")
	require.NoError(f, err)
	fuzzNotation(f, games, "Move: 2X3.", "`4`", `{"type":"bid","count":1e999}`)
}

// fuzzNotation reads a text as a move in every game. It is refused with a code and one line
// of explanation, or else means an action that the match can judge. If the match takes that
// action, its notation reads back as the same notation.
func fuzzNotation(f *testing.F, games []engine.Game, spellings ...string) {
	var positions []position
	for _, game := range games {
		for _, p := range positionsOf(f, game) {
			f.Add(uint8(len(positions)), p.legal[len(p.legal)-1].Text)
			positions = append(positions, p)
		}
	}
	for i, spelling := range spellings {
		for index := i; index < len(positions); index += 4 {
			f.Add(uint8(index), spelling)
		}
	}
	f.Fuzz(func(t *testing.T, index uint8, written string) {
		p := positions[int(index)%len(positions)]
		info := p.game.Info()
		action, err := text.Read(info, p.scene, written)
		if rejection, ok := errors.AsType[*engine.Rejection](err); ok {
			require.NotEmpty(t, rejection.Code)
			require.NotEmpty(t, rejection.Message)
			require.False(t, strings.ContainsFunc(rejection.Message, unicode.IsControl), "%s: %q", info.ID, rejection.Message)
			return
		}
		require.NoError(t, err, info.ID)

		match, err := p.game.Load(p.dump)
		require.NoError(t, err)
		outcome, err := match.Apply(engine.Input{Kind: engine.InputAction, Seat: p.scene.Seat, Action: action})
		if _, rejected := errors.AsType[*engine.Rejection](err); rejected {
			return
		}
		require.NoError(t, err, info.ID)
		first, err := text.Write(info, p.scene, outcome.Events[0].Move.Action)
		require.NoError(t, err, info.ID)
		action, err = text.Read(info, p.scene, first[0])
		require.NoError(t, err, info.ID)
		second, err := text.Write(info, p.scene, action)
		require.NoError(t, err, info.ID)
		require.Equal(t, first, second, info.ID)
	})
}
