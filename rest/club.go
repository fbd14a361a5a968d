package rest

import (
	"github.com/go-chi/chi/v5"

	"github.com/parlor/parlor/internal/lobby"
	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/rest/internal/native"
)

// MountClub adds the schedule and the presence of every game.
func MountClub(r chi.Router, services *service.Set, schedule *lobby.Schedule, attendance *lobby.Attendance) {
	native.MountSchedule(r, services, schedule, attendance)
}
