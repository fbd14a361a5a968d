package rest

import (
	"github.com/go-chi/chi/v5"

	"github.com/parlor/parlor/internal/club"
	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/rest/internal/native"
	"github.com/parlor/parlor/rest/internal/reversiv1"
)

// MountClub adds the Reversi club's API, and the native routes that give the
// schedule and the presence of every game.
func MountClub(r chi.Router, services *service.Set, reversi *club.Club) {
	native.MountSchedule(r, services, reversi.Attendance)
	reversiv1.Mount(r, services, reversi)
}
