package web

import (
	"cmp"
	"net/http"

	"github.com/go-chi/chi/v5"
)

const genericRenderer = `export * from "/static/games/generic.js";` + "\n"

// serveRenderer serves the module that draws a game. An unknown id gets the generic
// renderer and not a 404, because a match can still be replayed after its game is
// uninstalled.
func (s site) serveRenderer(w http.ResponseWriter, r *http.Request) {
	source := genericRenderer
	if game, err := s.Hub.Game(chi.URLParam(r, "id")); err == nil {
		source = cmp.Or(game.Info().Renderer, source)
	}
	newStaticFile([]byte(source), contentTypes[".js"]).ServeHTTP(w, r)
}
