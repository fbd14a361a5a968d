package leaguerpc

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/parlor/parlor/internal/lib/safetext"
	"github.com/parlor/parlor/internal/service/league"
	"github.com/parlor/parlor/wsproto"
)

// question is a league_query.
type question struct {
	view
	params gjson.Result
	// playerID is the account that it is about: the asker's, unless it names another.
	playerID string
}

// queryType says how to answer one kind of question.
type queryType struct {
	answer func(question) (object, error)
	// matches picks those that the answer needs. It is nil if the standings are enough.
	matches func(playerID string) league.Excerpt
}

var queryTypes = map[string]queryType{
	"GET_STANDINGS":    {answer: question.getStandings},
	"GET_SCHEDULE":     {answer: question.getSchedule, matches: allMatches},
	"GET_NEXT_MATCH":   {answer: question.getNextMatch, matches: matchesOf},
	"GET_PLAYER_STATS": {answer: question.getPlayerStats},
}

func allMatches(string) league.Excerpt         { return league.Excerpt{} }
func matchesOf(playerID string) league.Excerpt { return league.Excerpt{PlayerID: playerID} }

func (m manager) query(req *request) (object, error) {
	asker, err := m.identify(req)
	if err != nil {
		return nil, err
	}
	typeName := req.body.Get("query_type").Str
	asked, known := queryTypes[typeName]
	if !known {
		return nil, refuse(codeMissingField, "query_type must be one of %s", strings.Join(slices.Sorted(maps.Keys(queryTypes)), ", "))
	}
	report, err := m.Leagues.Standings(req.Context(), asker.LeagueID)
	if err != nil {
		return nil, err
	}
	// These players cannot join again, so asking is how one says that it is back.
	if slices.ContainsFunc(report.Standings, func(s league.Standing) bool { return s.PlayerID == asker.PlayerID && s.Status == league.Absent }) {
		if err := m.Leagues.Return(req.Context(), asker); err != nil {
			return nil, err
		}
	}
	params := req.body.Get("query_params")
	alias := cmp.Or(params.Get("player_id").String(), asker.Alias())
	i := slices.IndexFunc(report.Entrants, func(e league.Entrant) bool { return e.Alias() == alias })
	if i < 0 {
		return nil, refuse(codeNotRegistered, "the league has no player %.40q", alias)
	}
	playerID := report.Entrants[i].PlayerID
	if asked.matches != nil {
		report, err = m.Leagues.Report(req.Context(), report.ID, league.Viewer{}, asked.matches(playerID))
	}
	if err != nil {
		return nil, err
	}
	m.Gate.Surcharge(req.caller, report.ExtraRequests())
	data, err := asked.answer(question{viewOf(report, asker.Contact.LeagueURL), params, playerID})
	return object{"auth_token": asker.Contact.Token, "league_id": report.ID, "query_type": typeName, "success": true, "data": data}, err
}

// identify goes by the token alone, so that /mcp answers for a league even after
// the server has opened the next.
func (m manager) identify(req *request) (league.Entrant, error) {
	token := req.body.Get("auth_token").String()
	if token == "" {
		return league.Entrant{}, refuse(codeTokenMissing, "auth_token is required; it comes with the answer to register_player")
	}
	asker, err := m.Leagues.EntrantByToken(req.Context(), safetext.Storable(token))
	switch {
	case errors.Is(err, league.ErrNoEntrant) || asker.Banned:
		return asker, refuse(codeTokenInvalid, "auth_token is not valid")
	case err == nil && cmp.Or(req.leagueID, asker.LeagueID) != asker.LeagueID:
		return asker, refuse(codeNotRegistered, "you are registered in league %s, not in this one", asker.LeagueID)
	}
	return asker, err
}

func (q question) getStandings() (object, error) {
	return object{"status": q.Status, "current_round": q.CurrentRound, "standings": q.standings()}, nil
}

// getSchedule gives all matches, or those of the round, match or player that is named.
func (q question) getSchedule() (object, error) {
	roundID, matchID, onePlayer := int(q.params.Get("round_id").Int()), q.params.Get("match_id").String(), q.params.Get("player_id").Str != ""
	rounds := []object{}
	for _, round := range q.Rounds {
		var matches []object
		for _, match := range round.Matches {
			if cmp.Or(roundID, round.Number) == round.Number && cmp.Or(matchID, match.ID) == match.ID && (!onePlayer || q.seatIn(match) >= 0) {
				matches = append(matches, q.progress(round, match))
			}
		}
		if matches != nil {
			rounds = append(rounds, object{"round_id": round.Number, "matches": matches, "byes": q.aliasesOf(round.Byes)})
		}
	}
	if matchID != "" && len(rounds) == 0 {
		return nil, refuse(codeWrongMatch, "the schedule has no such match as %.40q", matchID)
	}
	return object{"total_rounds": q.RoundCount, "schedule": rounds}, nil
}

func (q question) getNextMatch() (object, error) {
	for _, round := range q.Rounds {
		for _, match := range round.Matches {
			if seat := q.seatIn(match); seat >= 0 && match.Status != wsproto.StatusFinished {
				next := q.progress(round, match)
				next["opponent_id"], next["role_in_match"] = q.aliases[match.Players[1-seat]], roles[seat]
				return object{"next_match": next}, nil
			}
		}
	}
	return object{"next_match": nil}, nil
}

func (q question) seatIn(match league.Match) int { return slices.Index(match.Players, q.playerID) }

// progress is a match of the schedule with how it stands.
func (q question) progress(round league.Round, match league.Match) object {
	entry := q.pairing(match)
	entry["round_id"], entry["status"], entry["winner_player_id"] = round.Number, match.Status, nil
	if match.WinnerID != nil {
		entry["winner_player_id"] = q.aliases[*match.WinnerID]
	}
	return entry
}

func (q question) getPlayerStats() (object, error) {
	s := q.Standings[slices.IndexFunc(q.Standings, func(s league.Standing) bool { return s.PlayerID == q.playerID })]
	opponents := make(map[string]league.Record, len(s.Opponents))
	for id, record := range s.Opponents {
		opponents[q.aliases[id]] = record
	}
	stats := standingRow(s)
	maps.Copy(stats, object{
		"games_played": s.Played, "win_rate": s.WinRate, "draw_rate": s.DrawRate, "loss_rate": s.LossRate,
		"technical_losses": s.TechnicalLosses, "avg_response_time": s.AvgResponseSec, "choice_distribution": s.Choices,
		"opponent_specific_records": opponents, "round_by_round_performance": s.PointsByRound,
	})
	return stats, nil
}
