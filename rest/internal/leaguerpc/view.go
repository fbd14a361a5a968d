package leaguerpc

import "github.com/parlor/parlor/internal/service/league"

// roles is by seat.
var roles = [2]string{"PLAYER_A", "PLAYER_B"}

// view is a league in the protocol's terms, where a player goes by its alias.
type view struct {
	*league.Report
	aliases map[string]string
	// leagueURL is where the reader reaches the league.
	leagueURL string
}

func viewOf(report *league.Report, leagueURL string) view {
	v := view{report, make(map[string]string, len(report.Entrants)), leagueURL}
	for _, entrant := range report.Entrants {
		v.aliases[entrant.PlayerID] = entrant.Alias()
	}
	return v
}

func (v view) aliasesOf(playerIDs []string) []string {
	aliases := make([]string, len(playerIDs))
	for i, id := range playerIDs {
		aliases[i] = v.aliases[id]
	}
	return aliases
}

func (v view) pairing(match league.Match) object {
	return object{
		"match_id": match.ID, "game_type": v.GameID, "referee_endpoint": v.leagueURL,
		"player_A_id": v.aliases[match.Players[0]], "player_B_id": v.aliases[match.Players[1]],
	}
}

func (v view) standings() []object {
	rows := make([]object, len(v.Standings))
	for i, standing := range v.Standings {
		rows[i] = standingRow(standing)
	}
	return rows
}

func standingRow(s league.Standing) object {
	return object{
		"rank": s.Rank, "player_id": s.Alias, "display_name": s.Name,
		"played": s.Played, "wins": s.Wins, "draws": s.Draws, "losses": s.Losses, "points": s.Points,
	}
}
