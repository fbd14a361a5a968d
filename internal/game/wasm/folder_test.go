package wasm

import (
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/tictactoe"
)

func TestAFolderFollowsItsFiles(t *testing.T) {
	dir, copies := t.TempDir(), t.TempDir()
	var (
		games engine.Registry
		log   strings.Builder
	)
	require.NoError(t, games.Add(tictactoe.Game))
	writeFile(t, dir, "renderer.js", []byte("export function render() {}"))
	cache := NewCache(copies, Limits{})
	defer cache.Close()
	folder, err := OpenFolder(t.Context(), dir, cache, &games, slog.New(slog.NewTextHandler(&log, nil)))
	require.NoError(t, err)
	look := func(times int) string {
		for range times {
			folder.Reload(t.Context())
		}
		var names []string
		for _, game := range games.Games()[1:] {
			names = append(names, game.Info().Name)
		}
		return strings.Join(names, " ")
	}

	file := writeFile(t, dir, "a.js", countdown(`name: "first"`))
	assert.Empty(t, look(1), "it may still be being written")
	assert.Equal(t, "first", look(1))
	first, _ := games.Game("countdown")
	live := startMatch(t, first, 2)

	for _, broken := range [][]byte{countdown(``)[:300], nil, countdown(`name: (`), countdown(`id: "tic_tac_toe"`)} {
		log.Reset()
		writeFile(t, dir, "a.js", broken)
		assert.Equal(t, "first", look(4))
		assert.Equal(t, 1, strings.Count(log.String(), "level=ERROR"), log.String())
		assert.Contains(t, log.String(), "a.js")
	}

	writeFile(t, dir, "a.js", countdown(`name: "second", view: () => ({})`))
	writeFile(t, dir, "b.js", countdown(`name: "rival"`))
	assert.Equal(t, "second", look(2))
	require.NoError(t, os.Remove(file))
	assert.Equal(t, "second", look(1), "an editor may be replacing it")
	assert.Equal(t, "rival", look(1))

	require.NoError(t, os.Rename(dir, dir+"-away"))
	assert.Equal(t, "rival", look(2), "a folder that cannot be read removes nothing")
	require.NoError(t, os.Rename(dir+"-away", dir))
	require.NoError(t, os.Remove(filepath.Join(dir, "b.js")))
	assert.Empty(t, look(2))

	_, err = act(live, 0, `{"count":1}`)
	require.NoError(t, err)
	assert.Equal(t, `{"left":4}`, viewOf(t, live))

	version := first.Info().Version
	require.NoError(t, cache.Prune(folder.TakeRecentVersions()))
	restarted := NewCache(copies, Limits{})
	defer restarted.Close()
	kept, err := restarted.LoadVersion(version)
	require.NoError(t, err)
	assert.Equal(t, "first", kept.Info().Name)
	assert.Empty(t, folder.TakeRecentVersions())
}

func TestFilesMayExchangeTheirGameIDs(t *testing.T) {
	for name, c := range map[string]struct {
		// ids is the new id of each of the files that had a, b and c. An empty one stays as it is.
		ids    [3]string
		want   map[string]string // the file that offers each id
		errors int
	}{
		"two swap":            {[3]string{"b", "a"}, map[string]string{"a": "b.wasm", "b": "a.wasm", "c": "c.wasm"}, 0},
		"three rotate":        {[3]string{"b", "c", "a"}, map[string]string{"a": "c.wasm", "b": "a.wasm", "c": "b.wasm"}, 0},
		"each takes the next": {[3]string{"b", "c", "d"}, map[string]string{"b": "a.wasm", "c": "b.wasm", "d": "c.wasm"}, 0},
		"the last id is held": {[3]string{"b", "c"}, map[string]string{"a": "a.wasm", "b": "b.wasm", "c": "c.wasm"}, 2},
		"a third wants one":   {[3]string{"b", "c", "b"}, map[string]string{"a": "a.wasm", "b": "c.wasm", "c": "b.wasm"}, 1},
	} {
		var (
			games engine.Registry
			log   strings.Builder
		)
		dir, files := t.TempDir(), []string{"a", "b", "c"}
		for _, file := range files {
			writeFile(t, dir, file+".wasm", tiny{id: file}.module())
		}
		folder, err := OpenFolder(t.Context(), dir, NewCache("", Limits{}), &games, slog.New(slog.NewTextHandler(&log, nil)))
		require.NoError(t, err)
		for i, id := range c.ids {
			if id != "" {
				// Renaming makes it another file, however coarse the times of files are.
				require.NoError(t, os.Rename(writeFile(t, dir, "new", tiny{id: id}.module()), filepath.Join(dir, files[i]+".wasm")))
			}
		}
		for range 2 {
			folder.Reload(t.Context())
		}
		got := make(map[string]string)
		for _, offered := range games.Games() {
			got[offered.Info().ID] = filepath.Base(offered.(*game).file)
		}
		assert.Equal(t, c.want, got, name)
		assert.Equal(t, c.errors, strings.Count(log.String(), "level=ERROR"), "%s: %s", name, &log)
	}
}

func TestAFileIsLoadedOnceAFaultOfTheSystemHasPassed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var (
			games engine.Registry
			log   strings.Builder
		)
		dir, copies := t.TempDir(), t.TempDir()
		folder, err := OpenFolder(t.Context(), dir, NewCache(copies, Limits{}), &games, slog.New(slog.NewTextHandler(&log, nil)))
		require.NoError(t, err)
		gamesAfter := func(wait time.Duration) int {
			<-time.After(wait)
			folder.Reload(t.Context())
			folder.Reload(t.Context())
			return len(games.Games())
		}
		repair := obstruct(t, copies)
		writeFile(t, dir, "tiny.wasm", tiny{id: "tiny"}.module())
		assert.Zero(t, gamesAfter(0))
		assert.Zero(t, gamesAfter(time.Minute))
		repair()
		assert.Zero(t, gamesAfter(time.Second), "it does not try at every look")
		assert.Equal(t, 1, gamesAfter(time.Minute))
		assert.Equal(t, 1, strings.Count(log.String(), "level=ERROR"), log.String())
	})
}
