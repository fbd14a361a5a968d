package engine_test

import (
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
)

func described(change func(*engine.Info)) engine.Game {
	info := potInfo
	change(&info)
	return engine.Define(info, func(*engine.Step, engine.Setup) *pot { return new(pot) })
}

func TestRegistry(t *testing.T) {
	var registry engine.Registry
	_, found := registry.Game("pot")
	assert.False(t, found)

	first, second := define[pot](), described(func(i *engine.Info) { i.ID = "another" })
	require.NoError(t, registry.Add(first, second))
	assert.EqualError(t, registry.Add(define[pot]()), `game "pot": another game has that id`)

	games := registry.Games()
	require.Len(t, games, 2)
	assert.Same(t, first, games[0])
	assert.Same(t, second, games[1])
	game, _ := registry.Game("another")
	assert.Same(t, second, game)
	game, _ = registry.Version("pot", "1")
	assert.Same(t, first, game)
	_, found = registry.Version("pot", "2")
	assert.False(t, found)

	game, _ = registry.Version("pot", "1+another-build")
	assert.Same(t, first, game)

	older := described(func(i *engine.Info) { i.Version = "0" })
	registry.SetOlder(func(id, version string) (engine.Game, bool) { return older, id == "pot" && version == "0" })
	game, _ = registry.Version("pot", "0")
	assert.Same(t, older, game)
	game, _ = registry.Version("pot", "1")
	assert.Same(t, first, game)
	_, found = registry.Version("pot", "1+another-build")
	assert.False(t, found)
}

func TestRegistryRefusesABadDescription(t *testing.T) {
	for want, change := range map[string]func(*engine.Info){
		`id "Pot" must be`:                     func(i *engine.Info) { i.ID = "Pot" },
		"a name and a version are required":    func(i *engine.Info) { i.Version = "" },
		"not 0 to 4":                           func(i *engine.Info) { i.MinSeats = 0 },
		"not 2 to 1":                           func(i *engine.Info) { i.MaxSeats = 1 },
		"not 2 to 17":                          func(i *engine.Info) { i.MaxSeats = 17 },
		"2 sides do not fit 4 seats":           func(i *engine.Info) { i.Sides = make([]engine.Side, 2) },
		"two options have the same name":       func(i *engine.Info) { i.Options = []engine.Option{{Name: "a"}, {Name: "a"}} },
		"must be one line":                     func(i *engine.Info) { i.Name = "Two\nlines" },
		"readySec must be from 0":              func(i *engine.Info) { i.ReadySec = -1 },
		`option name "a.b" must be`:            func(i *engine.Info) { i.Options = []engine.Option{{Name: "a.b"}} },
		"option turnsec needs another name":    func(i *engine.Info) { i.Options = []engine.Option{{Name: "turnsec"}} },
		"option a must be finite":              func(i *engine.Info) { i.Options = []engine.Option{{Name: "a", Max: math.Inf(1)}} },
		"bad default: option a must be from 1": func(i *engine.Info) { i.Options = []engine.Option{{Name: "a", Min: 1, Max: 2}} },
	} {
		var registry engine.Registry
		assert.ErrorContains(t, registry.Add(described(change)), want)
		assert.Empty(t, registry.Games())
	}
}

func TestOptions(t *testing.T) {
	option := engine.Option{Name: "hands", Min: 1, Max: 20, Integer: true}
	assert.NoError(t, option.Check(1))
	assert.NoError(t, option.Check(20))
	assert.EqualError(t, option.Check(21), "option hands must be from 1 to 20, not 21")
	assert.EqualError(t, option.Check(math.NaN()), "option hands must be from 1 to 20, not NaN")
	assert.EqualError(t, option.Check(1.5), "option hands must be a whole number, not 1.5")
	assert.Equal(t, 1005*time.Millisecond, engine.Options{"restSec": 1.005}.Duration("restSec"))
}

func TestARegistryFindsAGamesEarlierVersionsButOffersOnlyTheLatest(t *testing.T) {
	first := define[pot]()
	latest := described(func(i *engine.Info) { i.Version, i.Earlier = "2", []engine.Game{first} })
	renamed := described(func(i *engine.Info) { i.ID, i.Version, i.Earlier = "another", "2", []engine.Game{first} })
	var registry engine.Registry
	require.NoError(t, registry.Add(latest, renamed))

	game, _ := registry.Game("pot")
	assert.Same(t, latest, game)
	game, _ = registry.Version("pot", "1+another-build")
	assert.Same(t, first, game)
	_, found := registry.Version("another", "1")
	assert.False(t, found, "that version belongs to another game")

	registry.SetOlder(func(string, string) (engine.Game, bool) { return nil, false })
	game, _ = registry.Version("pot", "1")
	assert.Same(t, first, game)

	assert.ErrorContains(t, new(engine.Registry).Add(described(func(i *engine.Info) { i.Earlier = []engine.Game{nil} })), "an earlier version is nil")
}
