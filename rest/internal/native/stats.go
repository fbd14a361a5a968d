package native

import (
	"net/http"
	"time"

	"github.com/go-chi/chi/v5"

	"github.com/parlor/parlor/internal/results"
	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/wsproto"
)

// countCeiling bounds the work of a count, which anybody may ask for.
const countCeiling = 100_000

type statsAPI struct {
	api
	stats results.Stats
}

// MountStats adds the routes that sum up finished matches.
func MountStats(r chi.Router, services *service.Set, stats results.Stats) {
	a := statsAPI{api{services}, stats}
	r.Get("/api/stats/today", a.public(a.getToday))
	r.Get("/api/players/{id}/ratings", a.public(a.getRatingHistory))
}

func (a statsAPI) getToday(c *call) error {
	year, month, day := time.Now().In(a.Location).Date()
	midnight := time.Date(year, month, day, 0, 0, 0, 0, a.Location)
	figures, err := a.stats.Figures(c.Context(), midnight, countCeiling)
	if err != nil {
		return err
	}
	return c.answer(http.StatusOK, struct {
		results.Figures
		Since   wsproto.Time `json:"since"`
		Ceiling int          `json:"ceiling"`
	}{figures, wsproto.TimeOf(midnight), countCeiling})
}

func (a statsAPI) getRatingHistory(c *call) error {
	p, err := a.Players.Find(c.Context(), c.param("id"))
	if err != nil {
		return err
	}
	query, err := c.query()
	if err != nil {
		return err
	}
	if query.GameID == "" {
		return wsproto.Errorf(wsproto.CodeMalformed, "gameId is required, since each game has a rating of its own").With("field", "gameId")
	}
	query.PlayerID = p.ID
	history, more, err := a.stats.RatingHistory(c.Context(), query)
	if err != nil {
		return err
	}
	return c.answer(http.StatusOK, object{"ratings": history, "more": more})
}
