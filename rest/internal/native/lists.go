package native

import (
	"math"
	"net/http"
	"slices"
	"strings"

	"github.com/parlor/parlor/internal/service/decode"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/rest/internal/httpx"
)

const (
	defaultPageSize = 50
	maxPageSize     = 200
	maxSearchBytes  = 256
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
	return c.answer(http.StatusOK, a.Lobby.List(c.Context(), query))
}

func (a api) getTables(c *call) error {
	query, err := c.query()
	if err != nil {
		return err
	}
	return c.answer(http.StatusOK, a.Lobby.Tables(c.Context(), query))
}

// historyQuery is like query, and also reads the filters that only finished matches have.
func (c *call) historyQuery() (history.Query, error) {
	query, err := c.query()
	if err != nil {
		return query, err
	}
	values := c.URL.Query()
	query.OpponentID, query.Reason = values.Get("opponentId"), values.Get("reason")
	query.Outcome = history.Outcome(values.Get("outcome"))
	exhibitions := values.Get("exhibitions")
	query.OmitExhibitions = exhibitions == "false"
	switch {
	case !slices.Contains([]history.Outcome{"", history.Win, history.Draw, history.Loss, history.Cancelled}, query.Outcome):
		return query, decode.BadField("outcome", "must be win, draw, loss or cancelled")
	case query.Outcome == history.Loss && query.PlayerID == "":
		return query, decode.BadField("outcome", "can be loss only with a playerId, which says who lost")
	case query.OpponentID != "" && query.OpponentID == query.PlayerID:
		return query, decode.BadField("opponentId", "must differ from playerId")
	case !slices.Contains([]string{"", "true", "false"}, exhibitions):
		return query, decode.BadField("exhibitions", "must be true or false")
	}
	return query, nil
}

func (a api) getHistory(c *call) error {
	query, err := c.historyQuery()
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
	season, err := a.season(c)
	if err != nil {
		return err
	}
	players, more, err := a.Seasons.Standings(c.Context(), season, query)
	if err != nil {
		return err
	}
	return c.answer(http.StatusOK, withSeason(object{"players": players, "more": more}, season))
}

func (a api) getReasons(c *call) error {
	reasons, err := a.Stats.Reasons(c.Context())
	if err != nil {
		return err
	}
	return c.answer(http.StatusOK, object{"reasons": reasons})
}

func (a api) searchPlayers(c *call) error {
	query, err := c.query()
	if err != nil {
		return err
	}
	text := strings.TrimSpace(c.URL.Query().Get("q"))
	if len(text) > maxSearchBytes {
		return decode.BadField("q", "is longer than any name")
	}
	players, more, err := a.Stats.SearchPlayers(c.Context(), text, query)
	if err != nil {
		return err
	}
	return c.answer(http.StatusOK, object{"players": players, "more": more})
}

func (a api) getHeadToHead(c *call) error {
	query, err := c.query()
	if err != nil {
		return err
	}
	query.OpponentID = c.URL.Query().Get("opponentId")
	if query.PlayerID == "" {
		return decode.BadField("playerId", "is required")
	}
	records, more, err := a.Stats.HeadToHead(c.Context(), query)
	if err != nil {
		return err
	}
	return c.answer(http.StatusOK, object{"records": records, "more": more})
}
