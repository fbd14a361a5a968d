package rpsmatch

import (
	"cmp"
	"fmt"
)

// Highlight is a moment of a match that is worth a look.
type Highlight struct {
	Round       int    `json:"round"`
	Type        string `json:"type"`
	Description string `json:"description"`
}

// Highlights lists the moments of the resolved rounds, in order.
func (m *Match) Highlights() []Highlight {
	highlights := []Highlight{}
	matchPoint := int(m.Options.Game["winScore"]) - 1
	lead := 0 // the sign of seat 0's margin, when there last was one
	for _, round := range m.Rounds {
		if !round.Resolved {
			continue
		}
		after := round.Scores
		before := [2]int{after[0] - round.Plays[0].Points, after[1] - round.Plays[1].Points}
		if before == [2]int{} {
			lead = 0 // a series starts each game level
		}
		newLead := cmp.Or(cmp.Compare(after[0], after[1]), lead)
		for seat, player := range m.Players {
			other := 1 - seat
			add := func(kind, format string, args ...any) {
				highlights = append(highlights, Highlight{round.Number, kind, player.Name + " " + fmt.Sprintf(format, args...)})
			}
			if round.Plays[seat].PredictionHit {
				add("PREDICTION_BONUS", "predicted %s correctly", *round.Plays[other].Move)
			}
			if round.WonBy(seat) && before[other] == matchPoint && matchPoint > 0 {
				add("CLUTCH", "won the round against match point")
			}
			if lead == -newLead && after[seat] > after[other] {
				add("REVERSAL", "came from behind to lead %d:%d", after[seat], after[other])
			}
			if before[seat] < matchPoint && after[seat] == matchPoint && after[other] <= matchPoint {
				add("MATCH_POINT", "reached match point at %d:%d", after[seat], after[other])
			}
		}
		lead = newLead
	}
	return highlights
}
