package app

import (
	"context"
	"errors"
	"io/fs"
	"log/slog"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/wasm"
	"github.com/parlor/parlor/internal/store/datadir"
	"github.com/parlor/parlor/room"
)

// reloadInterval is how often the plugins folder is read. Polling also works where
// notifications do not, as on network drives and in volumes that containers share.
const reloadInterval = 500 * time.Millisecond

// loadPlugins keeps the registry in step with the plugins folder, and lets it find the
// older versions of plugins that live matches still need.
func loadPlugins(ctx context.Context, config Config, games *engine.Registry, hub *room.Hub, life *lifecycle) error {
	cache := wasm.NewCache(filepath.Join(config.Data, datadir.PluginCopies), config.PluginLimits)
	life.onClose(waitFor("the plugins", func() error {
		cache.Close()
		return nil
	}))
	// This is needed without a plugin folder too, because the last start may have had one.
	games.SetOlder(func(id, version string) (engine.Game, bool) {
		game, err := cache.LoadVersion(version)
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			config.Logger.Error("cannot load the rules of a live match", "game", id, "version", version, "error", err)
		}
		return game, err == nil
	})
	if config.PluginDir == "" {
		life.every(upkeepInterval, "pruning plugins", func(context.Context) { prunePlugins(cache, nil, hub, config.Logger) })
		return nil
	}
	folder, err := wasm.OpenFolder(ctx, config.PluginDir, cache, games, config.Logger)
	if err != nil {
		return err
	}
	// One goroutine reloads and prunes, so that a copy is never deleted while its plugin loads.
	var nextPruning time.Time
	life.every(reloadInterval, "reloading plugins", func(ctx context.Context) {
		folder.Reload(ctx)
		if now := time.Now(); !now.Before(nextPruning) {
			nextPruning = now.Add(upkeepInterval)
			prunePlugins(cache, folder.TakeRecentVersions(), hub, config.Logger)
		}
	})
	return nil
}

// prunePlugins deletes each kept plugin that is neither recent nor needed by a live match.
func prunePlugins(cache *wasm.Cache, recent []string, hub *room.Hub, logger *slog.Logger) {
	keep := recent
	for _, feed := range hub.Live() {
		// Only a plugin's version contains a "+", which is followed by the hash of its file.
		if version := feed.Header().Version; strings.Contains(version, "+") && !slices.Contains(keep, version) {
			keep = append(keep, version)
		}
	}
	if err := cache.Prune(keep); err != nil {
		logger.Warn("cannot delete an old plugin", "error", err)
	}
}
