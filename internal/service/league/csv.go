package league

import (
	"bytes"
	"encoding/csv"
	"regexp"
	"strconv"
	"unicode"
)

// CSV returns standings for a spreadsheet.
func CSV(standings []Standing) []byte {
	rows := [][]string{{
		"rank", "playerId", "name", "played", "wins", "draws", "losses", "points",
		"technicalLosses", "winRate", "drawRate", "lossRate", "avgResponseSec", "alias",
	}}
	whole := strconv.Itoa
	fraction := func(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }
	for _, s := range standings {
		response := ""
		if s.AvgResponseSec != nil {
			response = fraction(*s.AvgResponseSec)
		}
		rows = append(rows, []string{
			whole(s.Rank), asText(s.PlayerID), asText(s.Name), whole(s.Played), whole(s.Wins), whole(s.Draws), whole(s.Losses),
			whole(s.Points), whole(s.TechnicalLosses), fraction(s.WinRate), fraction(s.DrawRate), fraction(s.LossRate), response, s.Alias,
		})
	}
	var file bytes.Buffer
	_ = csv.NewWriter(&file).WriteAll(rows) // a buffer does not fail
	// Without the mark, Excel reads the file in the machine's code page.
	if bytes.ContainsFunc(file.Bytes(), func(r rune) bool { return r > unicode.MaxASCII }) {
		return append([]byte("\uFEFF"), file.Bytes()...)
	}
	return file.Bytes()
}

// notText matches what a spreadsheet may take for a formula, a number, a truth
// value or a date: all that does not begin with a letter, and a few that do.
var notText = regexp.MustCompile(`(?i)^(\PL|(true|false)$|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[-/ ]?\d+$)`)

func asText(cell string) string {
	if notText.MatchString(cell) {
		return "'" + cell
	}
	return cell
}
