package league

import "github.com/parlor/parlor/internal/lib/spreadsheet"

// CSV returns standings for a spreadsheet.
func CSV(standings []Standing) []byte {
	rows := [][]any{{
		"rank", "playerId", "name", "played", "wins", "draws", "losses", "points",
		"technicalLosses", "winRate", "drawRate", "lossRate", "avgResponseSec", "alias",
	}}
	for _, s := range standings {
		rows = append(rows, []any{
			s.Rank, s.PlayerID, s.Name, s.Played, s.Wins, s.Draws, s.Losses, s.Points,
			s.TechnicalLosses, s.WinRate, s.DrawRate, s.LossRate, s.AvgResponseSec, s.Alias,
		})
	}
	return spreadsheet.CSV(rows)
}
