package wasm

import (
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"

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
