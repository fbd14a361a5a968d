package native

import (
	"net/http"

	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/internal/service/league"
)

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
	return service.AfterChange(a.answerLeague(c, http.StatusCreated, created.ID))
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

func (a api) getLeague(c *call) error { return a.answerLeague(c, http.StatusOK, c.param("id")) }

func (a api) answerLeague(c *call, status int, id string) error {
	report, err := a.Leagues.Report(c.Context(), id, c.leagueViewer())
	if err != nil {
		return err
	}
	return c.answer(status, object{"league": report})
}

func (a api) joinLeague(c *call) error {
	entrant := league.Entrant{LeagueID: c.param("id"), PlayerID: c.caller.Player.ID, Name: c.caller.Player.Name}
	if _, err := a.Leagues.Join(c.Context(), entrant, c.caller.Limited); err != nil {
		return err
	}
	return service.AfterChange(a.getLeague(c))
}

func (a api) startLeague(c *call) error {
	if err := a.Leagues.Start(c.Context(), c.param("id"), c.leagueViewer()); err != nil {
		return err
	}
	return service.AfterChange(a.getLeague(c))
}

func (a api) getLeagueCSV(c *call) error {
	report, err := a.Leagues.Report(c.Context(), c.param("id"), c.leagueViewer())
	if err != nil {
		return err
	}
	header := c.w.Header()
	header.Set("Content-Type", "text/csv; charset=utf-8")
	header.Set("Content-Disposition", `attachment; filename="standings-`+report.ID+`.csv"`)
	header.Set("Cache-Control", "no-store")
	_, _ = c.w.Write(league.CSV(report.Standings)) // a client that has gone cannot be told
	return nil
}
