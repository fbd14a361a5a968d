package wasm

import (
	"bytes"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/tictactoe"
)

func TestLoadDirTakesOnlyPlugins(t *testing.T) {
	dir := t.TempDir()
	writeFile(t, dir, "b.WASM", tiny{id: "second"}.module())
	writeFile(t, dir, "a.wasm", tiny{id: "first", info: `,"renderer":"export {}"`}.module())
	writeFile(t, dir, "._a.wasm", []byte("left by a file manager"))
	writeFile(t, dir, "notes.txt", nil)
	games, err := LoadDir(t.Context(), dir, Limits{})
	require.NoError(t, err)
	require.Len(t, games, 2)
	assert.Equal(t, "export {}", games[0].Info().Renderer)
	assert.Equal(t, "second", games[1].Info().ID)
	assert.Nil(t, games[1].Info().Strategy)

	_, err = LoadDir(t.Context(), filepath.Join(dir, "missing"), Limits{})
	assert.ErrorContains(t, err, "missing: no such file or directory")
	_, err = LoadDir(t.Context(), dir, Limits{MemoryMiB: 5000})
	assert.ErrorContains(t, err, "at most 2048 MiB")
}

func TestAnUnusableFileIsNamedWithItsFault(t *testing.T) {
	sound := tiny{id: "tiny"}.module()
	replaced := func(old, with string) []byte { return bytes.Replace(sound, []byte(old), []byte(with), 1) }
	const empty = "\x00asm\x01\x00\x00\x00"
	for want, module := range map[string][]byte{
		"does not begin as a WebAssembly module": []byte("<html>Not found</html>"),
		"cut short":                              sound[:len(sound)-10],
		"too short for its 4294967295 items":     []byte(empty + "\x01\x05\xff\xff\xff\xff\x0f"),
		"comes twice":                            []byte(empty + section(1) + section(1)),
		"not a Parlor plugin":                    []byte(empty),
		"which is not a function":                []byte(empty + section(2, sized("env")+sized("memory")+"\x02\x00\x01")),
		"tables have more than":                  []byte(empty + section(4, "\x70\x00\xff\xff\xff\x7f")),
		"does not export parlor_call":            replaced("parlor_call", "parlor_cell"),
		"does not export parlor_buffer as":       replaced("parlor_buffer\x00\x06", "parlor_buffer\x00\x07"),
		"built as a command":                     replaced("memory\x02\x00", "_start\x00\x05"),
		"does not export its memory":             replaced("memory", "mammal"),
		`preview1.random_got", which Parlor`:     replaced("random_get", "random_got"),
		"over limit":                             replaced(section(5, "\x00\x10"), section(5, "\x00\xff\x7f")),
		"speaks version 2 of the ABI":            tiny{id: "tiny", abi: 1}.module(),
		`id "Tiny" must be`:                      tiny{id: "Tiny"}.module(),
		"option Rated needs another name":        tiny{id: "tiny", info: `,"options":[{"name":"Rated"}]`}.module(),
		"table.grow":                             tiny{onLoad: "\xfc\x0f\x00"}.module(),
		"a global or a function that it":         tiny{onLoad: i32(1<<30) + "\x24\x00"}.module(), // the meter's own
		"instruction 0x12 is not of":             tiny{onLoad: "\x12\x07"}.module(),              // a tail call
	} {
		dir := t.TempDir()
		file := writeFile(t, dir, "bad.wasm", module)
		writeFile(t, dir, "good.wasm", tiny{id: "good"}.module())
		_, err := LoadDir(t.Context(), dir, Limits{})
		assert.ErrorContains(t, err, "plugin "+file+": ", want)
		assert.ErrorContains(t, err, want)
	}
}

func FuzzDamageAnywhereIsRefusedOrContained(f *testing.F) {
	sound := tiny{id: "tiny", onLoad: i32(5) + callFork}.module()
	random := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		module := bytes.Clone(sound)
		for range 2 {
			module[8+random.IntN(len(module)-8)] = byte(random.Uint32())
		}
		f.Add(module)
	}
	f.Fuzz(func(t *testing.T, module []byte) {
		cache := NewCache("", Limits{CallTime: time.Millisecond})
		defer cache.Close()
		game, err := cache.load(t.Context(), writeFile(t, t.TempDir(), "damaged.wasm", module))
		if err == nil {
			err = provoke(game)
		}
		if err != nil {
			assert.ErrorContains(t, err, "damaged.wasm")
		}
	})
}

// wazero looks up the type of a function that is called before it has checked that the type exists.
func TestAModuleOnWhichTheCompilerPanicsIsRefused(t *testing.T) {
	const (
		oneType        = "\x60\x00\x00"
		callsTheSecond = "\x00\x10\x01\x0b"
		doesNothing    = "\x00\x0b"
	)
	module := "\x00asm\x01\x00\x00\x00" + section(1, oneType) + section(3, "\x00", "\x09") + section(10, sized(callsTheSecond), sized(doesNothing))
	_, err := Load(t.Context(), writeFile(t, t.TempDir(), "damaged.wasm", []byte(module)), Limits{}, nil)
	assert.ErrorContains(t, err, "damaged.wasm: not a usable WebAssembly module")
}

func TestADuplicateIDNamesItsFiles(t *testing.T) {
	dir := t.TempDir()
	first := writeFile(t, dir, "a.wasm", tiny{id: "tic_tac_toe"}.module())
	games, err := LoadDir(t.Context(), dir, Limits{})
	require.NoError(t, err)
	assert.EqualError(t, new(engine.Registry).Add(tictactoe.Game, games[0]), `game "tic_tac_toe" (plugin `+first+`): another game has that id`)

	second := writeFile(t, dir, "b.wasm", tiny{id: "tic_tac_toe"}.module())
	_, err = LoadDir(t.Context(), dir, Limits{})
	assert.EqualError(t, err, `game "tic_tac_toe" (plugin `+second+`): another game (plugin `+first+`) has that id`)
}

// loadCached loads one plugin through a new cache in a folder, as the server does when it starts.
func loadCached(t *testing.T, folder string, plugin tiny) (*Cache, string) {
	t.Helper()
	cache := NewCache(folder, Limits{})
	games, err := cache.LoadDir(t.Context(), filepath.Dir(writeFile(t, t.TempDir(), "tiny.wasm", plugin.module())))
	require.NoError(t, err)
	return cache, games[0].Info().Version
}

func TestTheCacheKeepsReplacedRulesUntilTheyArePruned(t *testing.T) {
	folder := t.TempDir()
	_, older := loadCached(t, folder, tiny{id: "tiny", onLoad: unreachable})
	cache, newer := loadCached(t, folder, tiny{id: "tiny"})
	assert.NotEqual(t, older, newer)

	recalled, err := cache.LoadVersion(older)
	require.NoError(t, err)
	assert.ErrorContains(t, provoke(recalled), "unreachable")
	require.NoError(t, cache.Prune([]string{older, newer}))
	same, _ := cache.LoadVersion(older)
	assert.Same(t, recalled, same)

	require.NoError(t, cache.Prune([]string{newer}))
	for _, version := range []string{older, "1", "1+../../elsewhere"} {
		_, err = cache.LoadVersion(version)
		assert.ErrorIs(t, err, fs.ErrNotExist)
	}
	_, err = cache.LoadVersion(newer)
	assert.NoError(t, err)
}

func TestTheCacheRepairsOrRefusesWhatIsDamaged(t *testing.T) {
	folder, plugin := t.TempDir(), tiny{id: "tiny"}
	_, version := loadCached(t, folder, plugin)
	own := filepath.Join(folder, digestOf(plugin.module()))
	compiled, err := filepath.Glob(filepath.Join(own, compiledName, "*", "*"))
	require.NoError(t, err)
	require.Len(t, compiled, 1)
	before, err := os.Stat(compiled[0])
	require.NoError(t, err)
	loadCached(t, folder, plugin)
	after, err := os.Stat(compiled[0])
	require.NoError(t, err)
	assert.True(t, os.SameFile(before, after), "the compiled code is used again")

	require.NoError(t, os.Truncate(compiled[0], 100))
	writeFile(t, own, copyName, tiny{id: "other"}.module())
	_, err = NewCache(folder, Limits{}).LoadVersion(version)
	assert.ErrorContains(t, err, "the copy is damaged")

	cache, _ := loadCached(t, folder, plugin)
	_, err = cache.LoadVersion(version)
	assert.NoError(t, err)
}

// obstruct puts a file in place of a folder, so that the system refuses every path through it.
func obstruct(t *testing.T, folder string) (repair func()) {
	t.Helper()
	require.NoError(t, os.Rename(folder, folder+"-away"))
	require.NoError(t, os.WriteFile(folder, nil, 0o600))
	return func() {
		assert.NoError(t, os.Remove(folder))
		assert.NoError(t, os.Rename(folder+"-away", folder))
	}
}

func TestAKeptCopyLoadsOnceAFaultHasPassed(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "copies")
	_, version := loadCached(t, folder, tiny{id: "tiny"})
	synctest.Test(t, func(t *testing.T) {
		time.AfterFunc(time.Second, obstruct(t, folder))
		_, err := NewCache(folder, Limits{}).LoadVersion(version)
		assert.NoError(t, err, "a brief fault is waited out, since a failure aborts a match")
		<-time.After(time.Second)

		cache, repair := NewCache(folder, Limits{}), obstruct(t, folder)
		_, err = cache.LoadVersion(version)
		require.Error(t, err)
		repair()
		_, again := cache.LoadVersion(version)
		assert.Equal(t, err, again, "callers cannot make it try at any rate")
		<-time.After(time.Minute)
		_, err = cache.LoadVersion(version)
		assert.NoError(t, err)
	})
}
