package matchreport

import (
	"fmt"
	"slices"
	"strings"

	"github.com/parlor/parlor/internal/lib/spreadsheet"
)

// StandingsCSV returns a row for each bot, the best first.
func (r *Report) StandingsCSV() []byte {
	rows := [][]any{{
		"rank", "name", "played", "wins", "draws", "losses", "score", "elo", "eloLow", "eloHigh", "faults",
		"meanScore", "meanScoreLow", "meanScoreHigh",
	}}
	for _, index := range r.Ranked() {
		b := &r.Bots[index]
		mean := make([]any, 3)
		if b.Mean != nil {
			mean = []any{rounded(float64(b.MeanScore), 3), rounded(float64(b.MeanScoreLow), 3), rounded(float64(b.MeanScoreHigh), 3)}
		}
		strength := []any{rounded(b.Score, 4), rounded(float64(b.Elo), 1), rounded(float64(b.EloLow), 1), rounded(float64(b.EloHigh), 1)}
		if b.Played() == 0 {
			clear(strength)
			clear(mean)
		}
		rows = append(rows, slices.Concat([]any{b.Rank, b.Name, b.Played(), b.Wins, b.Draws, b.Losses}, strength, []any{b.Faults}, mean))
	}
	return spreadsheet.CSV(rows)
}

// MatchesCSV returns a row for each match, with a bot and a score for each seat.
func (t *Tally) MatchesCSV() []byte {
	matches, seats := t.Matches(), 0
	for _, m := range matches {
		seats = max(seats, len(m.Bots))
	}
	headings := []any{"match", "set"}
	for seat := range seats {
		headings = append(headings, fmt.Sprint("seat", seat), fmt.Sprint("score", seat))
	}
	rows := [][]any{append(headings, "winner", "reason", "faults", "opening", "roomId")}
	for _, m := range matches {
		row := make([]any, 2+2*seats)
		row[0], row[1] = m.Number, m.Set
		for seat, index := range m.Bots {
			row[2+2*seat], row[3+2*seat] = t.Bots[index], m.Scores[seat]
		}
		var winners, faults []string
		for _, seat := range m.WinnerSeats {
			winners = append(winners, t.Bots[m.Bots[seat]])
		}
		for _, fault := range m.Faults {
			faults = append(faults, t.Bots[m.Bots[fault.Seat]]+" "+fault.Cause)
		}
		rows = append(rows, append(row, strings.Join(winners, "; "), m.Reason, strings.Join(faults, "; "), m.Opening, m.RoomID))
	}
	return spreadsheet.CSV(rows)
}
