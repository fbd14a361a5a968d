package reversiv1

import (
	"math"
	"strconv"

	"github.com/parlor/parlor/internal/compat/reversiclub"
	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/rest/internal/httpx"
	"github.com/parlor/parlor/wsproto"
)

const (
	defaultRanked = 50
	defaultRecent = 20
	maxListed     = 100
	maxOpponents  = 1000
)

// size reads the length of a list from the query. One that is too great is cut down.
func (c *call) size(name string, fallback, most int) (int, error) {
	size, err := httpx.QueryInt(c.Request, name, fallback, 0, math.MaxInt32)
	return min(size, most), err
}

// listing is a match in a public list.
type listing struct {
	overview
	terms
	FinishedAt stamp `json:"finished_at"`
}

func (a *api) listing(m *reversiclub.Match) listing {
	l := listing{overview: a.overview(m), terms: termsOf(m)}
	if m.Status == wsproto.StatusFinished {
		l.FinishedAt = a.stamp(m.UpdatedAt)
	}
	return l
}

func (a *api) getSchedule(c *call) error {
	count, err := c.size("recent", defaultRecent, maxListed)
	if err != nil {
		return err
	}
	live, scheduled, err := a.club.Unfinished(c.Context(), maxListed)
	if err != nil {
		return err
	}
	recent, err := a.club.Recent(c.Context(), "", count)
	if err != nil {
		return err
	}
	return c.answer("schedule", map[string][]listing{
		"live": listOf(live, a.listing), "scheduled": listOf(scheduled, a.listing), "recent": listOf(recent, a.listing),
	})
}

type matchRecord struct {
	Wins    int     `json:"wins"`
	Losses  int     `json:"losses"`
	Draws   int     `json:"draws"`
	WinRate percent `json:"win_rate"`
}

// percent always has one decimal, so that every client reads it as a float.
type percent float64

func (p percent) MarshalJSON() ([]byte, error) {
	return strconv.AppendFloat(nil, math.Round(float64(p)*10)/10, 'f', 1, 64), nil
}

func matchRecordOf(r reversiclub.Record) matchRecord {
	return matchRecord{r.Wins, r.Losses, r.Draws, 100 * percent(r.Wins) / percent(max(r.Played(), 1))}
}

func (a *api) getRanking(c *call) error {
	limit, err := c.size("limit", defaultRanked, maxListed)
	if err != nil {
		return err
	}
	standings, err := a.club.Store.Ranking(c.Context(), limit)
	if err != nil {
		return err
	}
	type ranked struct {
		Rank int `json:"rank"`
		user
		matchRecord
		Played int `json:"matches_played"`
	}
	ranking := make([]ranked, len(standings))
	for i, s := range standings {
		ranking[i] = ranked{i + 1, user{s.Number, s.Name}, matchRecordOf(s.Record), s.Played()}
	}
	return c.answer("ranking", ranking)
}

func (a *api) getPlayer(c *call) error {
	p, err := a.club.FindPlayer(c.Context(), c.param("username"))
	if err != nil {
		return err
	}
	matches, err := a.club.Store.MatchRecord(c.Context(), p.ID)
	if err != nil {
		return err
	}
	rounds, err := a.club.RoundRecord(c.Context(), p.ID)
	if err != nil {
		return err
	}
	recent, err := a.club.Recent(c.Context(), p.ID, defaultRecent)
	if err != nil {
		return err
	}
	type played struct {
		matchRecord
		Played int `json:"played"`
	}
	return c.answer("player", struct {
		user
		Matches played         `json:"matches"`
		Rounds  map[string]int `json:"rounds"`
		Recent  []listing      `json:"recent_matches"`
	}{
		user{p.Number, p.Name}, played{matchRecordOf(matches), matches.Played()},
		map[string]int{"won": rounds.Wins, "lost": rounds.Losses, "drawn": rounds.Draws, "played": rounds.Played()},
		listOf(recent, a.listing),
	})
}

func (a *api) listOpponents(c *call) error {
	limit, err := c.size("limit", maxOpponents, maxOpponents)
	if err != nil {
		return err
	}
	offset, err := httpx.QueryInt(c.Request, "offset", 0, 0, math.MaxInt32)
	if err != nil {
		return err
	}
	players, err := a.club.Store.Opponents(c.Context(), c.caller.Player.ID, limit, offset)
	if err != nil {
		return err
	}
	return c.answer("opponents", listOf(players, func(p player.Player) map[string]any {
		return map[string]any{"id": p.Number, "username": p.Name}
	}))
}
