package web

import (
	"net/http"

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
		file = s.cachedRenderer(game.Info())
	}
	file.ServeHTTP(w, r)
}

// cachedRenderer keeps a game's own renderer as a file, so that it is compressed only once.
func (s site) cachedRenderer(info engine.Info) *staticfile.File {
	return s.renderers.get(info.ID, info.Renderer, func() *staticfile.File {
		return staticfile.New([]byte(info.Renderer), contentTypes[".js"])
	})
}
