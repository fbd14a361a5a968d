package rest

import (
	"github.com/go-chi/chi/v5"

	"github.com/parlor/parlor/internal/results"
	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/rest/internal/native"
)

// MountStats adds the native routes for today's figures and rating histories.
func MountStats(r chi.Router, services *service.Set, stats results.Stats) {
	native.MountStats(r, services, stats)
}
