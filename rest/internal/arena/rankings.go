package arena

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/parlor/parlor/internal/compat/agentarena/rpsmatch"
	"github.com/parlor/parlor/internal/compat/agentarena/vote"
	"github.com/parlor/parlor/internal/service/decode"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/season"
)

const week = 7 * 24 * time.Hour

// choice reads a parameter that is one of some words, the first by default.
func (c *call) choice(name string, words ...string) (string, error) {
	word := cmp.Or(c.URL.Query().Get(name), words[0])
	if !slices.Contains(words, word) {
		last := len(words) - 1
		return "", decode.BadField(name, "must be %s or %s, not %.40q", strings.Join(words[:last], ", "), words[last], word)
	}
	return word, nil
}

// period is what a ranking covers: the time since a moment, or a season. With neither, it is all time.
type period struct {
	name   string
	since  time.Time
	season season.Season
}

func (a *api) period(c *call) (p period, err error) {
	p.name, err = c.choice("period", "season", "weekly", "all")
	seasonID := c.URL.Query().Get("seasonId")
	switch {
	case err != nil:
	case p.name == "season":
		p.season, err = a.Seasons.Find(c.Context(), seasonID)
	case seasonID != "":
		err = decode.BadField("seasonId", "cannot be given with period=%s", p.name)
	case p.name == "weekly":
		p.since = time.Now().Add(-week)
	}
	return p, err
}

func (a *api) getRankings(c *call) error {
	kind, badKind := c.choice("type", "agents", "viewers")
	period, badPeriod := a.period(c)
	limit, offset, badPage := c.page()
	err := cmp.Or(badKind, badPeriod, badPage)
	if err != nil {
		return err
	}
	var rankings any
	if kind == "agents" {
		rankings, err = a.rankAgents(c, period, limit, offset)
	} else {
		rankings, err = a.rankViewers(c, period, limit, offset)
	}
	if err != nil {
		return err
	}
	body := object{"type": kind, "period": period.name, "rankings": rankings}
	if !period.season.IsZero() {
		body["seasonId"] = period.season.ID
	}
	return c.ok(body)
}

func (a *api) rankAgents(c *call, period period, limit, offset int) (_ []object, err error) {
	var standings []history.Standing
	if period.since.IsZero() {
		standings, _, err = a.Seasons.Standings(c.Context(), period.season, history.Query{GameID: rpsmatch.GameID, Limit: limit, Offset: offset})
	} else {
		standings, err = a.Archive.StandingsSince(c.Context(), period.since, limit, offset)
	}
	rankings := []object{}
	for _, s := range standings {
		rankings = append(rankings, object{
			"agentId": s.PlayerID, "name": s.Name, "rating": s.Rating, "rank": s.Rank,
			"matches": s.Wins + s.Losses + s.Draws, "wins": s.Wins, "losses": s.Losses, "draws": s.Draws,
		})
	}
	return rankings, err
}

// rankViewers first settles the matches that have just ended, which judges their votes.
func (a *api) rankViewers(c *call, period period, limit, offset int) ([]vote.Standing, error) {
	if err := a.Agents.Settle(c.Context()); err != nil {
		return nil, err
	}
	if !period.season.IsZero() {
		return a.Votes.SeasonViewerStandings(c.Context(), period.season, limit, offset)
	}
	return a.Votes.ViewerStandings(c.Context(), period.since, limit, offset)
}
