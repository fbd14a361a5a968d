package web

import (
	"cmp"
	"net/http"

	"github.com/go-chi/chi/v5"
)

const genericRenderer = `export * from "/static/games/generic.js";` + "\n"

// serveRenderer answers for any game id, since a replay outlives its game.
func (s site) serveRenderer(w http.ResponseWriter, r *http.Request) {
	source := genericRenderer
	if game, err := s.Hub.Game(chi.URLParam(r, "id")); err == nil {
		source = cmp.Or(game.Info().Renderer, source)
	}
	newStaticFile([]byte(source), contentTypes[".js"]).ServeHTTP(w, r)
}
