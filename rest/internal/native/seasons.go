package native

import (
	"net/http"

	"github.com/parlor/parlor/internal/service/decode"
	"github.com/parlor/parlor/internal/service/season"
)

func (a api) listSeasons(c *call) error {
	seasons, err := a.Seasons.List(c.Context())
	if err != nil {
		return err
	}
	return c.answer(http.StatusOK, object{"seasons": seasons})
}

func (a api) startSeason(c *call) error {
	var body struct {
		Name string `json:"name"`
	}
	if err := c.read(&body); err != nil {
		return err
	}
	started, err := a.Seasons.Start(body.Name)
	if err != nil {
		return err
	}
	return c.answer(http.StatusCreated, object{"season": started})
}

// season reads which season a ranking is asked for. By default that is the zero value: all time.
// So it is for an unknown period, because released versions of the leaderboard ignored that parameter.
func (a api) season(c *call) (season.Season, error) {
	period, id := c.URL.Query().Get("period"), c.URL.Query().Get("seasonId")
	switch {
	case period == "all" && id != "":
		return season.Season{}, decode.BadField("seasonId", "cannot be given with period=all")
	case period == "season" || id != "":
		return a.Seasons.Find(c.Context(), id)
	default:
		return season.Season{}, nil
	}
}

// withSeason adds to a ranking which season it covers, unless it covers all time.
func withSeason(ranking object, covered season.Season) object {
	if !covered.IsZero() {
		ranking["season"] = covered
	}
	return ranking
}
