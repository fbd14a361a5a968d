package app_test

import (
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestBackupTakenUnderLoadRestoresToAServerThatPlaysOn(t *testing.T) {
	t.Parallel()
	games := []engine.Game{parlortest.Puppet}
	server := parlortest.Start(t, parlor.Config{Games: games})
	ada, bob := server.Register("ada"), server.Register("bob")
	newRoom := func() parlortest.Room { return parlortest.NewRoom("puppet", object{"turnSec": 3600}, ada, bob).Start() }
	live := newRoom()
	live.Act(0, object{}).Want(http.StatusOK)
	before := len(live.Stored(ada))

	// One room grows while others begin and end, for as long as the backup takes.
	var (
		load sync.WaitGroup
		done atomic.Bool
	)
	load.Go(func() {
		for seat := 1; !done.Load(); seat = 1 - seat {
			live.Act(seat, object{}).Want(http.StatusOK)
		}
	})
	win := func() { newRoom().Act(0, parlortest.Pull{End: "win"}).Want(http.StatusOK) }
	win()
	load.Go(func() {
		for !done.Load() {
			win()
		}
	})
	target := filepath.Join(t.TempDir(), "new folder?", "backup")
	output, status := runParlor(t, "backup", "--data", server.Data, target)
	done.Store(true)
	load.Wait()
	require.Zero(t, status, output)

	restored := parlortest.Start(t, parlor.Config{Data: target, Games: games})
	assert.Equal(t, server.Admin().Key, restored.Admin().Key)
	all := parlortest.Events(live.Stored(ada))
	live.Players = []*parlortest.Client{{Server: restored, Key: ada.Token}, {Server: restored, Key: bob.Key}}
	kept := parlortest.Events(live.Stored(live.Players[0]))
	require.Equal(t, "clock_reset", kept[len(kept)-1]["type"])
	kept = kept[:len(kept)-1]
	assert.Greater(t, len(kept), before)
	assert.Equal(t, all[:len(kept)], kept)

	player := restored.Stranger().Get("/api/players/ada").Want(http.StatusOK)
	assert.Equal(t, player.Int("data.matches.0.result.ratings.0.after"), player.Int("data.player.ratings.0.rating"))
	assert.Positive(t, player.Int("data.player.ratings.0.wins"))
	seat := live.Players[0].Get(live.Path("")).Body.Int("data.room.seats.0")
	live.Act(seat, parlortest.Pull{End: "win"}).Want(http.StatusOK)
}

func TestBackupHoldsSecretsAndPluginsForItsOwnerOnly(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{})
	server.Stop()
	const plugin = "plugin-copies/0123456789abcdef/game.wasm"
	require.NoError(t, os.MkdirAll(filepath.Join(server.Data, filepath.Dir(plugin)), 0o755))
	require.NoError(t, os.WriteFile(filepath.Join(server.Data, plugin), []byte("module"), 0o644))
	target := filepath.Join(t.TempDir(), "backup")
	output, status := runParlor(t, "backup", "--data", server.Data, target+"/")
	require.Zero(t, status, output)

	var files []string
	require.NoError(t, fs.WalkDir(os.DirFS(target), ".", func(name string, entry fs.DirEntry, err error) error {
		require.NoError(t, err)
		info, err := entry.Info()
		assert.Zero(t, info.Mode().Perm()&0o077, name)
		if !entry.IsDir() {
			assert.NotZero(t, info.Size(), name)
			files = append(files, name)
		}
		return err
	}))
	assert.Equal(t, []string{"admin.key", "jwt.secret", "parlor.db", plugin}, files)

	damaged := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(damaged, "parlor.db"), []byte("this is no database"), 0o600))
	for cause, args := range map[string][]string{
		"exists already":             {"--data", server.Data, target},
		"for PostgreSQL use pg_dump": {"--data", t.TempDir(), target + "2"},
		"back it up with pg_dump":    {"--data", server.Data, "--database", "postgres:", target + "2"},
		"no backup was made":         {"--data", damaged, target + "2"},
	} {
		output, status := runParlor(t, append([]string{"backup"}, args...)...)
		assert.Equal(t, 1, status)
		assert.Contains(t, output, cause)
	}
	left, _ := filepath.Glob(target + "*")
	assert.Equal(t, []string{target}, left)
}
