package parlor

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/wasm"
)

// PluginConfig holds the settings of dropped-in games.
type PluginConfig struct {
	Plugins          string        `placeholder:"DIR" help:"Folder of .wasm games, read at the start. Their renderers run with the site's origin."`
	PluginMemoryMiB  int           `name:"plugin-memory-mib" default:"64" help:"Memory of one instance of a plugin."`
	PluginCallTime   time.Duration `default:"1s" help:"Running time of one call to a plugin."`
	PluginReplyBytes int           `default:"524288" help:"Size of a plugin's answer to one call."`
}

// shelfName is where, in the data folder, plugins are kept for live matches.
const shelfName = "plugin-copies"

func (s *Server) addPlugins(ctx context.Context) error {
	config := s.config.PluginConfig
	shelf := wasm.NewShelf(filepath.Join(s.config.Data, shelfName), wasm.Limits{
		MemoryMiB: config.PluginMemoryMiB, CallTime: config.PluginCallTime, ReplyBytes: config.PluginReplyBytes,
	})
	var offered []string
	if config.Plugins != "" {
		plugins, err := shelf.LoadDir(ctx, config.Plugins)
		if err := cmp.Or(err, s.games.Add(plugins...)); err != nil {
			return err
		}
		if len(plugins) == 0 {
			s.config.Logger.Warn("the plugins folder holds no .wasm file", "folder", config.Plugins)
		}
		for _, plugin := range plugins {
			info := plugin.Info()
			offered = append(offered, info.Version)
			s.config.Logger.Info("plugin loaded", "game", info.ID, "version", info.Version)
		}
	}
	// Also without --plugins, since the last start may have had them.
	s.games.SetOlder(func(id, version string) (engine.Game, bool) {
		game, err := shelf.Recall(version)
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			s.config.Logger.Error("cannot load the rules of a live match", "game", id, "version", version, "error", err)
		}
		return game, err == nil
	})
	s.inBackground("pruning plugins", func(ctx context.Context) { s.prunePlugins(ctx, shelf, offered) })
	return nil
}

// prunePlugins drops each plugin that is no longer offered once its last match has ended.
func (s *Server) prunePlugins(ctx context.Context, shelf *wasm.Shelf, offered []string) {
	for {
		var older []string
		for _, feed := range s.services.Hub.Live() {
			if version := feed.Header().Version; strings.Contains(version, "+") && !slices.Contains(offered, version) {
				older = append(older, version)
			}
		}
		if err := shelf.Prune(append(older, offered...)); err != nil {
			s.config.Logger.Warn("cannot delete an old plugin", "error", err)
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
