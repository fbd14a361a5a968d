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
)

// reloadInterval is how often the plugins folder is read. Polling also works where
// notifications do not, as on network drives and in volumes that containers share.
const reloadInterval = 500 * time.Millisecond

// versionLister lists the versions of the games that live matches play.
type versionLister func(context.Context) ([]string, error)

// loadPlugins keeps the registry in step with the plugins folder, and lets it find the
// older versions of plugins that live matches still need.
func loadPlugins(ctx context.Context, config Config, games *engine.Registry, liveVersions versionLister, life *lifecycle) error {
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
		life.every(upkeepInterval, "pruning plugins", func(ctx context.Context) { prunePlugins(ctx, cache, nil, liveVersions, config.Logger) })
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
			prunePlugins(ctx, cache, folder.TakeRecentVersions(), liveVersions, config.Logger)
		}
	})
	return nil
}

// prunePlugins deletes each kept plugin that is neither recent nor needed by a live match.
func prunePlugins(ctx context.Context, cache *wasm.Cache, recent []string, liveVersions versionLister, logger *slog.Logger) {
	versions, err := liveVersions(ctx)
	if err != nil {
		return // the next pruning tries again
	}
	keep := recent
	for _, version := range versions {
		// Only a plugin's version contains a "+", which is followed by the hash of its file.
		if strings.Contains(version, "+") && !slices.Contains(keep, version) {
			keep = append(keep, version)
		}
	}
	if err := cache.Prune(keep); err != nil {
		logger.Warn("cannot delete an old plugin", "error", err)
	}
}
