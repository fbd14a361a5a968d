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
	aliases := make(map[string]string)
	// Names come last, since nothing lines up after wide characters.
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprint(table, "\nRank\tID\tPlayed\tWon\tDrawn\tLost\tTechnical\tPoints\t  Name\n")
	for _, s := range report.Standings {
		aliases[s.PlayerID] = s.Alias
		fmt.Fprintf(table, "%d\t%s\t%d\t%d\t%d\t%d\t%d\t%d\t  %s\n",
			s.Rank, s.Alias, s.Played, s.Wins, s.Draws, s.Losses, s.TechnicalLosses, s.Points, printable(s.Name))
	}
	_ = table.Flush() // errors are ignored here as they are for Fprintf
	if withRounds {
		writeLeagueRounds(w, report.Rounds, aliases)
	}
	writeTechnicalLosses(w, report)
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
		progress += fmt.Sprintf(", round %d of %d", report.CurrentRound, len(report.Rounds))
	}
	fmt.Fprintf(w, "%s (%s)\n%s, %d players: %s\n", printable(report.Name), report.ID, report.GameID, report.PlayerCount, progress)
}

func writeLeagueRounds(w io.Writer, rounds []league.Round, aliases map[string]string) {
	for _, round := range rounds {
		fmt.Fprintf(w, "\nRound %d", round.Number)
		for _, id := range round.Byes {
			fmt.Fprintf(w, " (bye: %s)", aliases[id])
		}
		fmt.Fprintln(w)
		for _, match := range round.Matches {
			score, how := " v ", string(match.Status)
			if match.Reason != nil {
				score, how = fmt.Sprintf("%d:%d", match.Points[0], match.Points[1]), *match.Reason
			}
			fmt.Fprintf(w, "  %-7s %s %s %s  %s\n", match.ID, aliases[match.Players[0]], score, aliases[match.Players[1]], printable(how))
		}
	}
}

func writeTechnicalLosses(w io.Writer, report *league.Report) {
	// By player: each distinct explanation, with the matches that it explains.
	type loss struct {
		league.Fault
		matches []string
	}
	losses := make(map[string][]loss)
	for _, round := range report.Rounds {
		for _, match := range round.Matches {
			for _, fault := range match.Forfeits {
				own := losses[fault.PlayerID]
				i := slices.IndexFunc(own, func(l loss) bool { return l.Cause == fault.Cause })
				if i < 0 {
					i, own = len(own), append(own, loss{})
				}
				own[i] = loss{fault, append(own[i].matches, match.ID)}
				losses[fault.PlayerID] = own
			}
		}
	}
	if len(losses) > 0 {
		fmt.Fprint(w, "\nTechnical losses\n")
	}
	for _, s := range report.Standings {
		for _, l := range losses[s.PlayerID] {
			listed := strings.Join(l.matches[:min(len(l.matches), maxListedMatches)], ", ")
			if more := len(l.matches) - maxListedMatches; more > 0 {
				listed += fmt.Sprintf(" and %d more", more)
			}
			if l.Code != "" {
				l.Cause += " (" + l.Code + ")"
			}
			fmt.Fprintf(w, "  %s %s %s\n      in %s\n", s.Alias, printable(s.Name), printable(l.Cause), listed)
			if l.Detail != "" {
				fmt.Fprintf(w, "      last reply: %s\n", printable(l.Detail))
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
