package native

import (
	"net/http"

	"github.com/parlor/parlor/internal/service/lobby"
)

func (a api) getSchedule(c *call) error {
	query, err := c.query()
	if err != nil {
		return err
	}
	schedule, err := a.Lobby.Schedule(c.Context(), a.History, query)
	if err != nil {
		return err
	}
	return c.answer(http.StatusOK, schedule)
}

func (a api) getPresence(c *call) error {
	feed, err := a.Hub.Feed(c.Context(), c.param("id"))
	if err != nil {
		return err
	}
	players := []lobby.Connection{}
	for _, p := range feed.State().Players {
		players = append(players, a.Attendance.Connection(p))
	}
	return c.answer(http.StatusOK, object{"viewers": a.Attendance.Viewers(feed), "players": players})
}
