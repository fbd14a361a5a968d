package localmatch

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/parlor/parlor/internal/cli/bot"
	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/rating"
)

// Tally is how the matches have gone.
type Tally struct {
	Matches int        `json:"matches"`
	Bots    []Standing `json:"bots"`
	// Reasons counts the matches by how they ended.
	Reasons map[string]int `json:"reasons"`
}

// Standing is how one bot has done.
type Standing struct {
	Name   string `json:"name"`
	Wins   int    `json:"wins"`
	Draws  int    `json:"draws"`
	Losses int    `json:"losses"`
	// Score is the mean of [rating.Score].
	Score float64 `json:"score"`
	// Elo is the bot's lead over its opponents, which lies between EloLow and
	// EloHigh with 95% confidence.
	Elo     Elo `json:"elo"`
	EloLow  Elo `json:"eloLow"`
	EloHigh Elo `json:"eloHigh"`
	// Faults is how many of FaultsByKind there are.
	Faults       int        `json:"faults"`
	FaultsByKind bot.Faults `json:"-"`

	sum, sumOfSquares float64
}

// Elo is a difference in rating. It is infinite for a score of 0 or 1.
type Elo float64

func eloOf(score float64) Elo { return Elo(400 * math.Log10(score/(1-score))) }

// String gives whole points, with a sign.
func (e Elo) String() string {
	if math.Abs(float64(e)) < 0.5 {
		return "0"
	}
	return fmt.Sprintf("%+.0f", float64(e))
}

// MarshalJSON gives null for infinity, which JSON lacks.
func (e Elo) MarshalJSON() ([]byte, error) {
	if math.IsInf(float64(e), 0) {
		return []byte("null"), nil
	}
	return fmt.Appendf(nil, "%.1f", float64(e)), nil
}

func newTally(entrants []Entrant) *Tally {
	var bots []string
	for _, entrant := range entrants {
		bots = append(bots, cmp.Or(entrant.Name, entrant.Bot))
	}
	t := &Tally{Reasons: make(map[string]int)}
	for i, name := range bots {
		if slices.Contains(bots[:i], name) || slices.Contains(bots[i+1:], name) {
			name = fmt.Sprintf("%s #%d", name, i+1)
		}
		t.Bots = append(t.Bots, Standing{Name: name, EloLow: eloOf(0), EloHigh: eloOf(1)})
	}
	return t
}

func (t *Tally) names() (names []string) {
	for i := range t.Bots {
		names = append(names, t.Bots[i].Name)
	}
	return names
}

func (t *Tally) add(lineup []int, summary roomlog.Summary) {
	t.Matches++
	t.Reasons[summary.Result.Reason]++
	seats := rating.SeatsOf(summary)
	for seat, entrant := range lineup {
		t.Bots[entrant].add(seats[seat].Outcome, rating.Score(seats, seat))
	}
}

func (s *Standing) addFault(fault *bot.Fault) {
	s.FaultsByKind.Add(fault)
	s.Faults++
}

func (s *Standing) add(outcome history.Outcome, score float64) {
	switch outcome {
	case history.Win:
		s.Wins++
	case history.Draw:
		s.Draws++
	default:
		s.Losses++
	}
	played := float64(s.Wins + s.Draws + s.Losses)
	s.sum, s.sumOfSquares = s.sum+score, s.sumOfSquares+score*score
	s.Score = s.sum / played
	low, high := interval(played, s.Score, s.sumOfSquares/played-s.Score*s.Score)
	s.Elo, s.EloLow, s.EloHigh = eloOf(s.Score), eloOf(low), eloOf(high)
}

// z95 is the normal quantile that leaves 2.5% on each side.
const z95 = 1.959964

// interval bounds a mean score by Wilson's method, which unlike mean ± z·σ holds up
// when one bot wins nearly all. Draws make scores vary less than coin tosses do,
// which counts as having that many more of them.
func interval(n, mean, variance float64) (low, high float64) {
	tossVariance := mean * (1 - mean)
	if variance > 1e-12 {
		n *= tossVariance / variance
	}
	pull := z95 * z95 / n
	spread := math.Sqrt(pull*tossVariance + pull*pull/4)
	// Each bound in a form that is exact at its own end of the scale.
	bound := func(score float64) float64 { return score * score / (score + pull/2 + spread) }
	return bound(mean), 1 - bound(1-mean)
}
