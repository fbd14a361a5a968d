package native

import (
	"math"
	"net/http"

	"github.com/go-chi/chi/v5"

	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/internal/service/compress"
	"github.com/parlor/parlor/internal/service/decode"
	"github.com/parlor/parlor/internal/service/league"
	"github.com/parlor/parlor/rest/internal/httpx"
)

func (a api) mountLeagues(r chi.Router) {
	compressed := r.With(compress.Public(a.Gate))
	r.Post("/api/leagues", a.forPlayerOrAdmin(a.createLeague))
	compressed.Get("/api/leagues", a.public(a.listLeagues))
	compressed.Get("/api/leagues/{id}", a.public(a.getLeague))
	compressed.Get("/api/leagues/{id}/standings.csv", a.public(a.getStandingsCSV))
	compressed.Get("/api/leagues/{id}/matches.csv", a.public(a.getMatchesCSV))
	r.Post("/api/leagues/{id}/join", a.forPlayer(a.joinLeague))
	r.Post("/api/leagues/{id}/withdraw", a.forPlayer(a.withdrawFromLeague))
	r.Post("/api/leagues/{id}/start", a.forPlayerOrAdmin(a.startLeague))
	r.Post("/api/leagues/{id}/players/{playerId}/remove", a.forPlayerOrAdmin(a.removeFromLeague))
	r.Post("/api/leagues/{id}/matches/{matchId}/replay", a.forPlayerOrAdmin(a.replayLeagueMatch))
}

func (c *call) leagueViewer() league.Viewer {
	return league.Viewer{PlayerID: c.caller.Player.ID, Admin: c.caller.Admin}
}

func (a api) createLeague(c *call) error {
	spec := league.Spec{CreatedBy: c.caller.Player.ID, Limited: c.caller.Limited}
	if err := c.read(&spec); err != nil {
		return err
	}
	created, err := a.Leagues.Create(spec)
	if err != nil {
		return err
	}
	return service.AfterChange(a.answerLeague(c, http.StatusCreated, created.ID, league.Excerpt{}))
}

func (a api) listLeagues(c *call) error {
	query, err := c.query()
	if err != nil {
		return err
	}
	leagues, more, err := a.Leagues.List(c.Context(), query)
	if err != nil {
		return err
	}
	return c.answer(http.StatusOK, object{"leagues": leagues, "more": more})
}

func (a api) getLeague(c *call) (err error) {
	excerpt := league.Excerpt{PlayerID: c.URL.Query().Get("playerId")}
	excerpt.Limit, err = httpx.QueryInt(c.Request, "limit", math.MaxInt32, 1, math.MaxInt32)
	if err != nil {
		return err
	}
	excerpt.Offset, err = httpx.QueryInt(c.Request, "offset", 0, 0, math.MaxInt32)
	if err != nil {
		return err
	}
	return a.answerLeague(c, http.StatusOK, c.param("id"), excerpt)
}

// readLeague returns a report as the caller may see it, and charges the caller for its size.
func (a api) readLeague(c *call, id string, excerpt league.Excerpt) (*league.Report, error) {
	report, err := a.Leagues.Report(c.Context(), id, c.leagueViewer(), excerpt)
	if err != nil {
		return nil, err
	}
	a.Gate.Surcharge(c.caller, report.ExtraRequests())
	return report, nil
}

func (a api) answerLeague(c *call, status int, id string, excerpt league.Excerpt) error {
	report, err := a.readLeague(c, id, excerpt)
	if err != nil {
		return err
	}
	return c.answer(status, object{"league": report})
}

// answerEntry answers a request that has changed one player's entry.
func (a api) answerEntry(c *call, playerID string) error {
	changed, err := a.Leagues.League(c.Context(), c.param("id"))
	if err == nil {
		err = a.answerLeague(c, http.StatusOK, changed.ID, league.ExcerptAfterChange(changed, playerID))
	}
	return service.AfterChange(err)
}

func (a api) joinLeague(c *call) error {
	entrant := league.Entrant{LeagueID: c.param("id"), PlayerID: c.caller.Player.ID, Name: c.caller.Player.Name}
	if _, err := a.Leagues.Join(c.Context(), entrant, c.caller.Limited); err != nil {
		return err
	}
	return a.answerEntry(c, entrant.PlayerID)
}

func (a api) withdrawFromLeague(c *call) error {
	if err := a.Leagues.Withdraw(c.Context(), c.param("id"), c.caller.Player.ID); err != nil {
		return err
	}
	return a.answerEntry(c, c.caller.Player.ID)
}

func (a api) removeFromLeague(c *call) error {
	if err := a.Leagues.Remove(c.Context(), c.param("id"), c.param("playerId"), c.leagueViewer()); err != nil {
		return err
	}
	return a.answerEntry(c, c.param("playerId"))
}

func (a api) startLeague(c *call) error {
	if err := a.Leagues.Start(c.Context(), c.param("id"), c.leagueViewer()); err != nil {
		return err
	}
	return service.AfterChange(a.answerLeague(c, http.StatusOK, c.param("id"), league.Excerpt{}))
}

func (a api) replayLeagueMatch(c *call) error {
	if err := a.Leagues.Replay(c.Context(), c.param("id"), c.param("matchId"), c.leagueViewer()); err != nil {
		return err
	}
	return service.AfterChange(a.answerLeague(c, http.StatusOK, c.param("id"), league.Excerpt{}))
}

func (a api) getStandingsCSV(c *call) error {
	columns := c.URL.Query().Get("columns")
	if columns != "" && columns != "all" {
		return decode.BadField("columns", `must be "all" or left out, not %.40q`, columns)
	}
	return a.answerLeagueCSV(c, "standings", func(report *league.Report) []byte { return report.StandingsCSV(columns == "all") })
}

func (a api) getMatchesCSV(c *call) error {
	return a.answerLeagueCSV(c, "matches", func(report *league.Report) []byte { return report.MatchesCSV(a.BaseURL(c.Request)) })
}

func (a api) answerLeagueCSV(c *call, name string, file func(*league.Report) []byte) error {
	report, err := a.readLeague(c, c.param("id"), league.Excerpt{})
	if err != nil {
		return err
	}
	header := c.w.Header()
	header.Set("Content-Type", "text/csv; charset=utf-8")
	header.Set("Content-Disposition", `attachment; filename="`+name+"-"+report.ID+`.csv"`)
	header.Set("Cache-Control", "no-store")
	_, _ = c.w.Write(file(report)) // a client that has gone cannot be told
	return nil
}
