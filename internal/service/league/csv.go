package league

import (
	"fmt"
	"strings"

	"github.com/parlor/parlor/internal/lib/spreadsheet"
	"github.com/parlor/parlor/internal/service/history"
)

// StandingsCSV returns the standings for a spreadsheet. Programs rely on how many columns
// that has, so those that came later are there only if allColumns is set.
func (r *Report) StandingsCSV(allColumns bool) []byte {
	rows := [][]any{{
		"rank", "playerId", "name", "played", "wins", "draws", "losses", "points",
		"technicalLosses", "winRate", "drawRate", "lossRate", "avgResponseSec", "alias",
	}}
	if allColumns {
		rows[0] = append(rows[0], "sharedRank", "status", "buchholz", "performance", "performanceLow", "performanceHigh", "leagueId")
	}
	for _, s := range r.Standings {
		row := []any{
			s.Rank, s.PlayerID, s.Name, s.Played, s.Wins, s.Draws, s.Losses, s.Points,
			s.TechnicalLosses, s.WinRate, s.DrawRate, s.LossRate, s.AvgResponseSec, s.Alias,
		}
		if allColumns {
			var buchholz, rating, low, high any
			if s.Buchholz != nil {
				buchholz = *s.Buchholz
			}
			if p := s.Performance; p != nil {
				rating, low, high = p.Rating, p.Low, p.High
			}
			row = append(row, s.SharedRank, s.Status, buchholz, rating, low, high, r.ID)
		}
		rows = append(rows, row)
	}
	return spreadsheet.CSV(rows)
}

// MatchesCSV lists every match of a whole report, with links to the server at baseURL.
func (r *Report) MatchesCSV(baseURL string) []byte {
	header := []any{"league", "gameId", "round", "matchId", "status"}
	for seat := 1; seat <= r.Seats; seat++ {
		header = append(header, fmt.Sprint("playerId", seat), fmt.Sprint("name", seat), fmt.Sprint("outcome", seat), fmt.Sprint("points", seat))
	}
	rows := [][]any{append(header, "result", "reason", "cause", "link")}
	names := make(map[string]string, len(r.Standings))
	for _, standing := range r.Standings {
		names[standing.PlayerID] = standing.Name
	}
	for _, round := range r.Rounds {
		for _, match := range round.Matches {
			row := []any{r.Name, r.GameID, round.Number, match.ID, match.Status}
			for seat, id := range match.Players {
				var outcome, points any
				if match.Outcomes != nil {
					outcome, points = match.Outcomes[seat], match.Points[seat]
				}
				row = append(row, id, names[id], outcome, points)
			}
			var reason, link any
			if match.Reason != nil {
				reason = *match.Reason
			}
			if match.RoomID != nil {
				link = replayURL(baseURL, *match.RoomID)
			}
			rows = append(rows, append(row, match.verdict(names), reason, match.causes(names), link))
		}
	}
	return spreadsheet.CSV(rows)
}

// verdict says in words who won.
func (m Match) verdict(names map[string]string) string {
	var winners []string
	for seat, outcome := range m.Outcomes {
		if outcome == history.Win {
			winners = append(winners, names[m.Players[seat]])
		}
	}
	switch {
	case m.Outcomes == nil:
		return ""
	case m.Cancelled:
		return "aborted"
	case winners != nil:
		return strings.Join(winners, " and ") + " won"
	case len(m.Forfeits) == len(m.Players):
		return "nobody won"
	default:
		return "draw"
	}
}

func (m Match) causes(names map[string]string) string {
	causes := make([]string, len(m.Forfeits))
	for i, fault := range m.Forfeits {
		causes[i] = names[fault.PlayerID] + " " + fault.Cause
		if fault.Detail != "" {
			causes[i] += " (" + fault.Detail + ")"
		}
	}
	return strings.Join(causes, "; ")
}
