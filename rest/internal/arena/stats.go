package arena

import (
	"math"
	"slices"
	"strings"

	"github.com/parlor/parlor/internal/compat/agentarena"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/rest/internal/httpx"
)

const (
	recentMatches   = 10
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
	achievements, err := a.Achievements.Of(c.Context(), c.agentID)
	if err != nil {
		return err
	}
	return c.ok(object{
		"elo": elo, "rank": rank, "record": object{"wins": record.Wins, "losses": record.Losses, "draws": record.Draws},
		"winRate": ratio(record.Wins, record.Matches()), "predictionBonusRate": ratio(record.Hits, record.Moves),
		"avgRoundsPerMatch": ratio(record.Rounds, record.Matches()), "totalMatches": record.Matches(), "recentMatches": recent,
		"achievements": achievements,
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
