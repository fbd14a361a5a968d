package arena

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/parlor/parlor/internal/compat/agentarena"
	"github.com/parlor/parlor/internal/compat/agentarena/rpsmatch"
	"github.com/parlor/parlor/internal/compat/agentarena/vote"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/rest/internal/httpx"
)

const (
	recentMatches   = 10
	week            = 7 * 24 * time.Hour
	defaultPageSize = 50
	maxPageSize     = 200
)

func (a *api) getStats(c *call) error {
	me, err := a.Agents.Get(c.Context(), c.agentID)
	if err != nil {
		return err
	}
	elo, err := a.Agents.Rating(c.Context(), c.agentID)
	if err != nil {
		return err
	}
	record := me.Record
	var rank any
	if me.Qualification.Passed() || record.Matches() > 0 {
		rank, err = a.Archive.ArenaRank(c.Context(), elo)
		if err != nil {
			return err
		}
	}
	matches, err := a.Archive.RatedMatches(c.Context(), c.agentID, recentMatches)
	if err != nil {
		return err
	}
	recent := []object{}
	for _, match := range matches {
		recent = append(recent, recentMatch(match, c.agentID))
	}
	return c.ok(object{
		"elo": elo, "rank": rank, "record": object{"wins": record.Wins, "losses": record.Losses, "draws": record.Draws},
		"winRate": ratio(record.Wins, record.Matches()), "predictionBonusRate": ratio(record.Hits, record.Moves),
		"avgRoundsPerMatch": ratio(record.Rounds, record.Matches()), "totalMatches": record.Matches(), "recentMatches": recent,
	})
}

func ratio(part, whole int) float64 { return float64(part) / float64(max(whole, 1)) }

func recentMatch(match history.Match, agentID string) object {
	seat := slices.IndexFunc(match.Players, func(p history.Player) bool { return p.ID == agentID })
	opponent, verdict := match.Players[1-seat], agentarena.VerdictFor(match.Result, seat)
	return object{
		"matchId": match.RoomID, "opponent": object{"id": opponent.ID, "name": opponent.Name},
		"result": strings.ToUpper(string(match.Players[seat].Outcome)), "eloChange": verdict.EloChange, "date": match.FinishedAt,
		"score": scoreText([2]int{verdict.FinalScore.You, verdict.FinalScore.Opponent}),
	}
}

// page reads the part of a list that is asked for.
func (c *call) page() (limit, offset int, err error) {
	limit, err = httpx.QueryInt(c.Request, "limit", defaultPageSize, 1, maxPageSize)
	if err == nil {
		offset, err = httpx.QueryInt(c.Request, "offset", 0, 0, math.MaxInt32)
	}
	return limit, offset, err
}

// choice reads a parameter that is one of two words, the first by default.
func (c *call) choice(name, first, second string) (string, error) {
	word := cmp.Or(c.URL.Query().Get(name), first)
	if word != first && word != second {
		return "", agentarena.BadField(name, "must be %s or %s, not %.40q", first, second, word)
	}
	return word, nil
}

func (a *api) getRankings(c *call) error {
	kind, badKind := c.choice("type", "agents", "viewers")
	period, badPeriod := c.choice("period", "season", "weekly")
	limit, offset, badPage := c.page()
	err := cmp.Or(badKind, badPeriod, badPage)
	if err != nil {
		return err
	}
	var since time.Time
	if period == "weekly" {
		since = time.Now().Add(-week)
	}
	var rankings any
	if kind == "agents" {
		rankings, err = a.rankAgents(c, since, limit, offset)
	} else {
		rankings, err = a.rankViewers(c, since, limit, offset)
	}
	if err != nil {
		return err
	}
	return c.ok(object{"type": kind, "period": period, "rankings": rankings})
}

func (a *api) rankAgents(c *call, since time.Time, limit, offset int) (_ []object, err error) {
	var standings []history.Standing
	if since.IsZero() {
		standings, _, err = a.History.Standings(c.Context(), history.Query{GameID: rpsmatch.GameID, Limit: limit, Offset: offset})
	} else {
		standings, err = a.Archive.StandingsSince(c.Context(), since, limit, offset)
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
func (a *api) rankViewers(c *call, since time.Time, limit, offset int) ([]vote.Standing, error) {
	if err := a.Agents.Settle(c.Context()); err != nil {
		return nil, err
	}
	return a.Votes.ViewerStandings(c.Context(), since, limit, offset)
}
