package wasm

import (
	"path/filepath"
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine/enginetest"
	"github.com/parlor/parlor/engine/tictactoe"
)

func BenchmarkMove(b *testing.B) {
	plugin, err := Load(b.Context(), buildTicTacToe(b), Limits{}, nil)
	require.NoError(b, err)
	b.Run("compiled in", func(b *testing.B) { enginetest.Benchmark(b, tictactoe.Game, enginetest.Config{}) })
	script, err := Load(b.Context(), "../../../examples/scripts/noughts.js", Limits{}, nil)
	require.NoError(b, err)
	b.Run("script", func(b *testing.B) { enginetest.Benchmark(b, script, enginetest.Config{}) })
	b.Run("dropped in", func(b *testing.B) { enginetest.Benchmark(b, plugin, enginetest.Config{}) })
}

func BenchmarkLoad(b *testing.B) {
	plugins := filepath.Dir(buildTicTacToe(b))
	load := func(b *testing.B, cache string) {
		_, err := NewCache(cache, Limits{}).LoadDir(b.Context(), plugins)
		require.NoError(b, err)
	}
	b.Run("first", func(b *testing.B) {
		for b.Loop() {
			load(b, b.TempDir())
		}
	})
	b.Run("cached", func(b *testing.B) {
		cache := b.TempDir()
		for load(b, cache); b.Loop(); {
			load(b, cache)
		}
	})
}

// BenchmarkInstance times a new instance, and weighs one that has been at work.
func BenchmarkInstance(b *testing.B) {
	module, err := readModule(buildTicTacToe(b))
	require.NoError(b, err)
	program := mustCompile(b, module, Limits{})
	for b.Loop() {
		in, err := program.instantiate()
		require.NoError(b, err)
		in.Close()
	}

	before := liveHeap()
	in, err := program.instantiate()
	require.NoError(b, err)
	for range 2000 {
		_, err := in.Ask([]byte(`{"op":"start","seed":[],"setup":{"players":["a","b"]}}`), nil)
		require.NoError(b, err)
	}
	b.ReportMetric(float64(liveHeap()-before)/(1<<20), "MiB")
	runtime.KeepAlive(in)
}

func liveHeap() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}
