package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/parlor/parlor/internal/service/league"
	"github.com/parlor/parlor/wsproto"
)

// maxListedMatches bounds the matches named for one cause, so that a player who missed
// many still takes one line.
const maxListedMatches = 6

func writeLeague(w io.Writer, report *league.Report, withRounds bool) {
	writeLeagueHeading(w, report)
	if len(report.Standings) == 0 {
		return
	}
	writeLeagueStandings(w, report)
	aliases := make(map[string]string)
	for _, s := range report.Standings {
		aliases[s.PlayerID] = s.Alias
	}
	if withRounds {
		writeLeagueRounds(w, report.Rounds, aliases)
	}
	writeFaults(w, report, "Technical losses", func(m league.Match) []league.Fault { return m.Forfeits })
	writeFaults(w, report, "Other faults", func(m league.Match) []league.Fault { return m.OtherFaults })
}

func writeLeagueStandings(w io.Writer, report *league.Report) {
	// Names come last, since nothing lines up after wide characters.
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprint(table, "\nRank\tID\tPlayed\tWon\tDrawn\tLost\tTechnical\tPoints\t")
	if report.Format == league.Swiss {
		fmt.Fprint(table, "Buchholz\t")
	}
	fmt.Fprint(table, "Performance (95%)\t  Name\n")
	for _, s := range report.Standings {
		rank, performance, name := fmt.Sprint(s.Rank), "-", printable(s.Name)
		if s.Tied {
			rank = fmt.Sprint("=", s.SharedRank)
		}
		if p := s.Performance; p != nil {
			performance = fmt.Sprintf("%+d (%+d to %+d)", p.Rating, p.Low, p.High)
		}
		if s.Status != league.Playing && s.Status != "" { // an older server gives no status
			name += " (" + string(s.Status) + ")"
		}
		fmt.Fprintf(table, "%s\t%s\t%d\t%d\t%d\t%d\t%d\t%d\t", rank, s.Alias, s.Played, s.Wins, s.Draws, s.Losses, s.TechnicalLosses, s.Points)
		if s.Buchholz != nil {
			fmt.Fprintf(table, "%d\t", *s.Buchholz)
		}
		fmt.Fprintf(table, "%s\t  %s\n", performance, name)
	}
	_ = table.Flush() // errors are ignored here as they are for Fprintf
	if leadIsUncertain(report.Standings) {
		fmt.Fprint(w, "\nThe intervals of the first two overlap, so their order may be luck.\n")
	}
}

func leadIsUncertain(standings []league.Standing) bool {
	if len(standings) < 2 {
		return false
	}
	first, second := standings[0].Performance, standings[1].Performance
	return first != nil && second != nil && first.Low <= second.High
}

func writeLeagueHeading(w io.Writer, report *league.Report) {
	progress := "open"
	if report.Status != league.Open {
		played, total := 0, 0
		for _, round := range report.Rounds {
			for _, match := range round.Matches {
				total++
				if match.Status == wsproto.StatusFinished {
					played++
				}
			}
		}
		progress = fmt.Sprintf("%s, %d of %d matches played", report.Status, played, total)
	}
	if report.CurrentRound > 0 {
		progress += fmt.Sprintf(", round %d of %d", report.CurrentRound, max(report.RoundCount, len(report.Rounds)))
	}
	kind := report.GameID
	if report.Format == league.Swiss || report.Format == league.Knockout {
		kind += ", " + string(report.Format)
	}
	fmt.Fprintf(w, "%s (%s)\n%s, %d players: %s\n", printable(report.Name), report.ID, kind, report.PlayerCount, progress)
}

func writeLeagueRounds(w io.Writer, rounds []league.Round, aliases map[string]string) {
	for _, round := range rounds {
		fmt.Fprintf(w, "\nRound %d", round.Number)
		if len(round.Byes) > 0 {
			fmt.Fprintf(w, " (bye: %s)", strings.Join(aliasesOf(round.Byes, aliases), ", "))
		}
		fmt.Fprintln(w)
		for _, match := range round.Matches {
			how := string(match.Status)
			if match.Reason != nil {
				how = *match.Reason
			}
			fmt.Fprintf(w, "  %-7s %s  %s\n", match.ID, scoreline(aliasesOf(match.Players, aliases), match.Points), printable(how))
		}
	}
}

func aliasesOf(playerIDs []string, aliases map[string]string) []string {
	found := make([]string, len(playerIDs))
	for i, id := range playerIDs {
		found[i] = aliases[id]
	}
	return found
}

// scoreline has no points for a match that is not over.
func scoreline(players []string, points []int) string {
	switch {
	case points == nil:
		return strings.Join(players, "  v  ")
	case len(players) == 2:
		return fmt.Sprintf("%s %d:%d %s", players[0], points[0], points[1], players[1])
	}
	scores := make([]string, len(players))
	for seat, player := range players {
		scores[seat] = fmt.Sprint(player, " ", points[seat])
	}
	return strings.Join(scores, ", ")
}

func writeFaults(w io.Writer, report *league.Report, heading string, faultsOf func(league.Match) []league.Fault) {
	// By player: each distinct explanation, with the matches that it explains.
	type group struct {
		league.Fault
		matches []string
	}
	groups := make(map[string][]group)
	for _, round := range report.Rounds {
		for _, match := range round.Matches {
			for _, fault := range faultsOf(match) {
				own := groups[fault.PlayerID]
				i := slices.IndexFunc(own, func(g group) bool { return g.Cause == fault.Cause })
				if i < 0 {
					i, own = len(own), append(own, group{})
				}
				own[i] = group{fault, append(own[i].matches, match.ID)}
				groups[fault.PlayerID] = own
			}
		}
	}
	if len(groups) > 0 {
		fmt.Fprintf(w, "\n%s\n", heading)
	}
	for _, s := range report.Standings {
		for _, g := range groups[s.PlayerID] {
			listed := strings.Join(g.matches[:min(len(g.matches), maxListedMatches)], ", ")
			if more := len(g.matches) - maxListedMatches; more > 0 {
				listed += fmt.Sprintf(" and %d more", more)
			}
			if g.Code != "" {
				g.Cause += " (" + g.Code + ")"
			}
			fmt.Fprintf(w, "  %s %s %s\n      in %s\n", s.Alias, printable(s.Name), printable(g.Cause), listed)
			if g.Detail != "" {
				fmt.Fprintf(w, "      last reply: %s\n", printable(g.Detail))
			}
			for line := range strings.Lines(strings.ReplaceAll(g.Stderr, "\t", "    ")) {
				fmt.Fprintf(w, "      | %s\n", printable(strings.TrimSuffix(line, "\n")))
			}
		}
	}
}

// printable replaces the control characters in a player's text, which could otherwise
// send commands to the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}
