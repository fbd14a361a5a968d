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

// loadPlugins adds the dropped-in games to the registry, and lets it find the older
// versions of them that live matches still need.
func loadPlugins(ctx context.Context, config Config, games *engine.Registry, hub *room.Hub, life *lifecycle) error {
	cache := wasm.NewCache(filepath.Join(config.Data, datadir.PluginCopies), config.PluginLimits)
	offered, err := offerPlugins(ctx, config.PluginDir, cache, games, config.Logger)
	if err != nil {
		return err
	}
	// This is needed without a plugin folder too, because the last start may have had one.
	games.SetOlder(func(id, version string) (engine.Game, bool) {
		game, err := cache.LoadVersion(version)
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			config.Logger.Error("cannot load the rules of a live match", "game", id, "version", version, "error", err)
		}
		return game, err == nil
	})
	life.inBackground("pruning plugins", func(ctx context.Context) { prunePlugins(ctx, cache, offered, hub, config.Logger) })
	return nil
}

// offerPlugins returns the versions of the games that it has added.
func offerPlugins(ctx context.Context, dir string, cache *wasm.Cache, games *engine.Registry, logger *slog.Logger) (versions []string, err error) {
	if dir == "" {
		return nil, nil
	}
	plugins, err := cache.LoadDir(ctx, dir)
	if err != nil {
		return nil, err
	}
	if err := games.Add(plugins...); err != nil {
		return nil, err
	}
	if len(plugins) == 0 {
		logger.Warn("the plugins folder holds no .wasm file", "folder", dir)
	}
	for _, plugin := range plugins {
		info := plugin.Info()
		versions = append(versions, info.Version)
		logger.Info("plugin loaded", "game", info.ID, "version", info.Version)
	}
	return versions, nil
}

// prunePlugins deletes each kept plugin that is no longer offered, once its last match has ended.
func prunePlugins(ctx context.Context, cache *wasm.Cache, offered []string, hub *room.Hub, logger *slog.Logger) {
	for {
		var older []string
		for _, feed := range hub.Live() {
			// Only a plugin's version contains a "+", which is followed by the hash of its file.
			if version := feed.Header().Version; strings.Contains(version, "+") && !slices.Contains(offered, version) {
				older = append(older, version)
			}
		}
		if err := cache.Prune(append(older, offered...)); err != nil {
			logger.Warn("cannot delete an old plugin", "error", err)
		}
		if len(older) == 0 {
			return
		}
		select {
		case <-time.After(upkeepInterval):
		case <-ctx.Done():
			return
		}
	}
}
