package native

import (
	"math"
	"net/http"

	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/rest/internal/httpx"
)

const (
	defaultPageSize = 50
	maxPageSize     = 200
)

// query reads the filters and the page that every list takes.
func (c *call) query() (query history.Query, err error) {
	values := c.URL.Query()
	query.GameID, query.PlayerID = values.Get("gameId"), values.Get("playerId")
	query.Limit, err = httpx.QueryInt(c.Request, "limit", defaultPageSize, 1, maxPageSize)
	if err != nil {
		return query, err
	}
	query.Offset, err = httpx.QueryInt(c.Request, "offset", 0, 0, math.MaxInt32)
	return query, err
}

func (a api) getLobby(c *call) error {
	query, err := c.query()
	if err != nil {
		return err
	}
	return c.answer(http.StatusOK, a.Lobby.Overview(c.Context(), query))
}

func (a api) getHistory(c *call) error {
	query, err := c.query()
	if err != nil {
		return err
	}
	matches, more, err := a.History.Matches(c.Context(), query)
	if err != nil {
		return err
	}
	return c.answer(http.StatusOK, object{"matches": matches, "more": more})
}

func (a api) getLeaderboard(c *call) error {
	query, err := c.query()
	if err != nil {
		return err
	}
	players, more, err := a.History.Standings(c.Context(), query)
	if err != nil {
		return err
	}
	return c.answer(http.StatusOK, object{"players": players, "more": more})
}
