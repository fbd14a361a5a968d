package native

import (
	"net/http"

	"github.com/go-chi/chi/v5"

	"github.com/parlor/parlor/internal/lobby"
	"github.com/parlor/parlor/internal/service"
)

type scheduleAPI struct {
	api
	attendance *lobby.Attendance
}

// MountSchedule adds the routes that say what is on, and who is there.
func MountSchedule(r chi.Router, services *service.Set, attendance *lobby.Attendance) {
	a := scheduleAPI{api{services}, attendance}
	r.Get("/api/schedule", a.public(a.getSchedule))
	r.Get("/api/rooms/{id}/presence", a.public(a.getPresence))
}

func (a scheduleAPI) getSchedule(c *call) error {
	query, err := c.query()
	if err != nil {
		return err
	}
	programme, err := a.Lobby.Programme(c.Context(), a.Results, query)
	if err != nil {
		return err
	}
	return c.answer(http.StatusOK, programme)
}

func (a scheduleAPI) getPresence(c *call) error {
	feed, err := a.Hub.Feed(c.Context(), c.param("id"))
	if err != nil {
		return err
	}
	players := []lobby.Connection{}
	for _, p := range feed.State().Players {
		players = append(players, a.attendance.Connection(p))
	}
	return c.answer(http.StatusOK, object{"viewers": a.attendance.Viewers(feed), "players": players})
}
