package matchreport

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/parlor/parlor/internal/contest"
	"github.com/parlor/parlor/internal/lib/textwidth"
)

// maxCrossTable is the most bots whose cross table fits a wide terminal.
const maxCrossTable = 20

// String returns the whole report, for a terminal.
func (r *Report) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s: %s in %.1f s, seed %d\n\n%s", r.GameID, CountOfMatches(r.Matches), r.Seconds, r.Seed, r.Standings())
	if len(r.Bots) > 2 && len(r.Bots) <= maxCrossTable {
		fmt.Fprintf(&text, "\n%s", r.crossTable())
	}
	var endings []string
	for _, reason := range slices.Sorted(maps.Keys(r.Reasons)) {
		endings = append(endings, fmt.Sprint(reason, " ", r.Reasons[reason]))
	}
	fmt.Fprintf(&text, "\nended by: %s\ndistinct games: %d\n", strings.Join(endings, ", "), r.DistinctGames)
	if r.SPRT != nil {
		fmt.Fprintln(&text, r.SPRT)
	}
	fmt.Fprintf(&text, "\n%s\n", strings.Join(append([]string{r.Conclusion()}, r.Warnings...), "\n"))
	return text.String()
}

// CountOfMatches returns "1 match", "2 matches" and so on.
func CountOfMatches(count int) string {
	if count == 1 {
		return "1 match"
	}
	return fmt.Sprint(count, " matches")
}

// PrintFaults writes each bot's faults by kind, with the latest of each.
func (r *Report) PrintFaults(w io.Writer) {
	for i := range r.Bots {
		r.Bots[i].faults.Print(w, r.Bots[i].Name)
	}
}

// Standings returns a table with a line of headings and a line for each bot. Two bots
// stay in the order in which they were named, and more are ranked.
func (r *Report) Standings() string {
	order := []int{0, 1}
	if len(r.Bots) != 2 {
		order = r.Ranked()
	}
	headings := []string{"bot", "wins", "draws", "losses", "score", "Elo difference", "95% interval"}
	if r.Bots[0].Mean != nil {
		headings = append(headings, "mean score", "95% interval")
	}
	hasFaults := r.FaultCount() > 0
	if hasFaults {
		headings = append(headings, "faults")
	}
	rows := [][]string{headings}
	for _, index := range order {
		b := &r.Bots[index]
		figures := []string{fmt.Sprintf("%.1f%%", 100*b.Score), b.Elo.String(), fmt.Sprintf("%v to %v", b.EloLow, b.EloHigh)}
		if b.Mean != nil {
			figures = append(figures, b.MeanScore.String(), fmt.Sprintf("%v to %v", b.MeanScoreLow, b.MeanScoreHigh))
		}
		if b.Played() == 0 {
			figures = slices.Repeat([]string{"-"}, len(figures))
		}
		row := append([]string{b.Name, fmt.Sprint(b.Wins), fmt.Sprint(b.Draws), fmt.Sprint(b.Losses)}, figures...)
		if hasFaults {
			row = append(row, fmt.Sprint(b.Faults))
		}
		rows = append(rows, row)
	}
	return aligned(rows)
}

func (r *Report) crossTable() string {
	order := r.Ranked()
	rows := [][]string{{"points against"}}
	for place, index := range order {
		rows[0] = append(rows[0], fmt.Sprint(place+1))
		row := []string{fmt.Sprintf("%d. %s", place+1, r.Bots[index].Name)}
		for _, opponent := range order {
			cell := "-"
			if met := r.Bots[index].Against[opponent]; met.Matches > 0 {
				cell = fmt.Sprintf("%g/%d", met.Points, met.Matches)
			}
			row = append(row, cell)
		}
		rows = append(rows, row)
	}
	return aligned(rows)
}

// aligned lays out rows of equal length. It does without text/tabwriter, which gives every
// letter of a name one column.
func aligned(rows [][]string) string {
	const gap = 2
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], textwidth.Of(cell))
		}
	}
	var text strings.Builder
	for _, row := range rows {
		last := len(row) - 1
		for i, cell := range row[:last] {
			text.WriteString(cell + strings.Repeat(" ", widths[i]-textwidth.Of(cell)+gap))
		}
		text.WriteString(row[last] + "\n")
	}
	return text.String()
}

// Conclusion says in a sentence what the run has shown.
func (r *Report) Conclusion() string {
	if test := r.SPRT; test != nil {
		lead := fmt.Sprintf("the lead of %s over %s is", r.Bots[0].Name, r.Bots[1].Name)
		switch {
		case test.Verdict == nil:
			return "The test has not decided."
		case *test.Verdict == contest.H1:
			return fmt.Sprintf("H1 is accepted: %s more than %g %s.", lead, test.Elo0, test.unit())
		default:
			return fmt.Sprintf("H0 is accepted: %s less than %g %s.", lead, test.Elo1, test.unit())
		}
	}
	byElo := r.leader(func(s *Standing) (low, high float64) { return float64(s.EloLow), float64(s.EloHigh) })
	if r.Bots[0].Mean == nil {
		if byElo == "" {
			return "These matches do not show which bot is best: the intervals overlap."
		}
		return byElo + " played best."
	}
	// A bot can win most matches by a little and lose the rest by a lot, so the two may differ.
	byScore := r.leader(func(s *Standing) (low, high float64) { return float64(s.MeanScoreLow), float64(s.MeanScoreHigh) })
	subject := func(name string) string {
		if name == "" {
			return "no bot is clearly"
		}
		return name + " is"
	}
	return fmt.Sprintf("By wins, %s best. By mean score, %s best.", subject(byElo), subject(byScore))
}

// leader returns the name of the bot whose interval lies above those of all others, or "".
func (r *Report) leader(interval func(*Standing) (low, high float64)) string {
	for i := range r.Bots {
		low, _ := interval(&r.Bots[i])
		below := 0
		for j := range r.Bots {
			if _, high := interval(&r.Bots[j]); high < low {
				below++
			}
		}
		if below == len(r.Bots)-1 {
			return r.Bots[i].Name
		}
	}
	return ""
}

// String gives the test's state in a line.
func (t *TestResult) String() string {
	return fmt.Sprintf("SPRT of %g against %g %s: LLR %.2f, bounds %.2f and %.2f, pairs %v", t.Elo0, t.Elo1, t.unit(), t.LLR, t.Lower, t.Upper, t.Pairs)
}

func (t *TestResult) unit() string {
	if t.Normalized {
		return "normalized Elo"
	}
	return "Elo"
}
