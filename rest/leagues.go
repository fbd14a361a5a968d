package rest

import (
	"github.com/go-chi/chi/v5"

	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/rest/internal/native"
)

// MountLeagues adds the league routes.
func MountLeagues(r chi.Router, services *service.Set) { native.MountLeagues(r, services) }
