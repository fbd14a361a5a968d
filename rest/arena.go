package rest

import (
	"github.com/go-chi/chi/v5"

	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/rest/internal/arena"
)

// ArenaConfig is what the Agent Arena API is made of.
type ArenaConfig = arena.Config

// MountArena adds the routes of the Agent Arena API.
func MountArena(r chi.Router, services *service.Set, config ArenaConfig) {
	arena.Mount(r, services, config)
}
