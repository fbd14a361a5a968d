package web

import (
	"net/http"
	"sync"

	"github.com/go-chi/chi/v5"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/lib/staticfile"
)

var genericRenderer = staticfile.New([]byte(`export * from "/static/games/generic.js";`+"\n"), contentTypes[".js"])

// serveRenderer serves the module that draws a game. An unknown id gets the generic
// renderer and not a 404, because a match can still be replayed after its game is
// uninstalled.
func (s site) serveRenderer(w http.ResponseWriter, r *http.Request) {
	file := genericRenderer
	if game, err := s.Hub.Game(chi.URLParam(r, "id")); err == nil && game.Info().Renderer != "" {
		file = s.renderers.of(game.Info())
	}
	file.ServeHTTP(w, r)
}

// rendererCache keeps each game's own renderer as a file, so that it is compressed only once.
type rendererCache struct {
	byGame sync.Map // a cachedRenderer by game id
}

type cachedRenderer struct {
	source string
	file   *staticfile.File
}

// of compares the source, since a plugin can be replaced while the server runs.
func (c *rendererCache) of(info engine.Info) *staticfile.File {
	found, _ := c.byGame.Load(info.ID)
	if cached, ok := found.(cachedRenderer); ok && cached.source == info.Renderer {
		return cached.file
	}
	file := staticfile.New([]byte(info.Renderer), contentTypes[".js"])
	c.byGame.Store(info.ID, cachedRenderer{info.Renderer, file})
	return file
}
