package rest

import (
	"github.com/go-chi/chi/v5"

	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/rest/internal/native"
)

// MountAdmin adds the native routes that take the admin key.
func MountAdmin(r chi.Router, services *service.Set) { native.MountAdmin(r, services) }
