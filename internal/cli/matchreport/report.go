package matchreport

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/parlor/parlor/internal/cli/bot"
	"github.com/parlor/parlor/internal/contest"
	"github.com/parlor/parlor/internal/service/history"
)

// Report is what a run shows. As JSON it is what parlor match --json prints.
type Report struct {
	GameID string `json:"gameId"`
	Seed   uint64 `json:"seed"`
	// Seconds is for the caller to fill in.
	Seconds       float64 `json:"seconds"`
	Matches       int     `json:"matches"`
	DistinctGames int     `json:"distinctGames"`
	// Bots is in the order in which they were named.
	Bots []Standing `json:"bots"`
	// Reasons counts the matches by how they ended.
	Reasons map[string]int `json:"reasons"`
	SPRT    *TestResult    `json:"sprt,omitempty"`
	// Warnings are sentences about what the run cannot show.
	Warnings []string `json:"warnings,omitempty"`
	// Models is what each language model has used, by the bot's name.
	Models map[string]bot.Usage `json:"models,omitempty"`
}

// Standing is how one bot has done.
type Standing struct {
	Name string `json:"name"`
	// Rank counts from 1, by Elo. Equal bots share one, and those that have not played are last.
	Rank   int `json:"rank"`
	Wins   int `json:"wins"`
	Draws  int `json:"draws"`
	Losses int `json:"losses"`
	// Score is the mean of [contest.Outcome.Score].
	Score float64 `json:"score"`
	// Elo is the bot's lead over the average of the others, which lies between EloLow and
	// EloHigh with 95% confidence.
	Elo     Elo `json:"elo"`
	EloLow  Elo `json:"eloLow"`
	EloHigh Elo `json:"eloHigh"`
	// Mean is nil unless the game has scores of its own, such as chips.
	*Mean
	Faults int `json:"faults"`
	// Against is the bot's row of the cross table, by the opponent's index.
	Against []Meetings `json:"against"`

	faults bot.Faults
}

// Mean is a bot's mean score in the game's own units, with its 95% interval.
type Mean struct {
	MeanScore     Number `json:"meanScore"`
	MeanScoreLow  Number `json:"meanScoreLow"`
	MeanScoreHigh Number `json:"meanScoreHigh"`
}

// Meetings is what a bot took from one opponent, at a point for each match.
type Meetings struct {
	Points  float64 `json:"points"`
	Matches int     `json:"matches"`
}

// TestResult is the state of a sequential test.
type TestResult struct {
	LLR   float64 `json:"llr"`
	Lower float64 `json:"lower"`
	Upper float64 `json:"upper"`
	// Verdict is nil until the test has decided.
	Verdict *contest.Verdict `json:"verdict"`
	contest.SPRT
	Pairs contest.Pentanomial `json:"pairs"`
}

// MatchesLeft guesses how many more matches the test needs, if the ratio goes on moving as
// it has. It is infinite while the ratio is 0.
func (t *TestResult) MatchesLeft() float64 {
	if t.LLR == 0 {
		return math.Inf(1)
	}
	pairs := 0
	for _, count := range t.Pairs {
		pairs += count
	}
	return max(0, 2*float64(pairs)*(t.Upper/math.Abs(t.LLR)-1))
}

// Played returns the bot's number of matches.
func (s *Standing) Played() int { return s.Wins + s.Draws + s.Losses }

// Report works out what the matches so far show. Its cost grows with their number.
func (t *Tally) Report() *Report {
	matches := t.Matches()
	samples, distinctGames := samplesOf(matches)
	r := &Report{
		GameID: t.GameID, Seed: t.Seed, Matches: len(matches), DistinctGames: distinctGames, Reasons: make(map[string]int),
		Models: t.Models, Warnings: bot.FallbackWarnings(t.Models),
	}
	for _, name := range t.Bots {
		r.Bots = append(r.Bots, Standing{Name: name, Against: make([]Meetings, len(t.Bots))})
	}
	for _, m := range matches {
		r.count(m)
	}

	shares := observe(samples, len(t.Bots), func(m *Match, seat int) float64 { return contest.OutcomeOf(m.result()).Score(seat) })
	for i := range r.Bots {
		r.Bots[i].setShare(shares[i])
	}
	if len(t.Bots) > 2 {
		r.fitRatings(samples)
	}
	if slices.ContainsFunc(matches, t.hasScoresToAverage) {
		for i, scores := range observe(samples, len(t.Bots), func(m *Match, seat int) float64 { return float64(m.Scores[seat]) }) {
			mean := contest.MeanScore(scores)
			r.Bots[i].Mean = &Mean{Number(mean.Value), Number(mean.Low), Number(mean.High)}
		}
	}
	r.rank()

	if t.SPRT != nil {
		r.SPRT = t.testResult()
	}
	r.warnOfRepeats(t)
	return r
}

func (r *Report) count(m Match) {
	r.Reasons[m.Reason]++
	result := m.result()
	outcome := contest.OutcomeOf(result)
	for seat, index := range m.Bots {
		standing := &r.Bots[index]
		switch history.OutcomeOf(result, seat) {
		case history.Win:
			standing.Wins++
		case history.Draw:
			standing.Draws++
		default:
			standing.Losses++
		}
		for other, opponent := range m.Bots {
			if points, opposed := outcome.Against(seat, other); opposed {
				standing.Against[opponent].Points += points
				standing.Against[opponent].Matches++
			}
		}
	}
	for _, fault := range m.Faults {
		standing := &r.Bots[m.Bots[fault.Seat]]
		standing.Faults++
		standing.faults.Add(&bot.Fault{Bot: standing.Name, Kind: fault.Kind, What: fault.What, Stderr: fault.Stderr})
	}
}

// observe returns, for each bot, its total of some value in each sample that it is in.
func observe(samples []sample, bots int, value func(m *Match, seat int) float64) [][]contest.Observation {
	observations := make([][]contest.Observation, bots)
	for _, matches := range samples {
		totals := make(map[int]contest.Observation)
		for i := range matches {
			for seat, index := range matches[i].Bots {
				totals[index] = contest.Observation{Total: totals[index].Total + value(&matches[i], seat), Matches: totals[index].Matches + 1}
			}
		}
		for index, total := range totals {
			observations[index] = append(observations[index], total)
		}
	}
	return observations
}

func (s *Standing) setShare(observations []contest.Observation) {
	share := contest.Share(observations)
	s.Elo, s.EloLow, s.EloHigh = Elo(contest.Elo(share.Value)), Elo(contest.Elo(share.Low)), Elo(contest.Elo(share.High))
	if len(observations) > 0 {
		s.Score = share.Value
	}
}

// fitRatings replaces each bot's Elo by one that allows for whom it met.
func (r *Report) fitRatings(samples []sample) {
	groups := make(map[int]bool)
	// A lead over the mean of all bots is a smaller lead than that over the others.
	scale := float64(len(r.Bots)) / float64(len(r.Bots)-1)
	for i, rating := range contest.FitRatings(len(r.Bots), duelsOf(samples)) {
		groups[rating.Group] = true
		if s := &r.Bots[i]; s.Played() > 0 {
			s.Elo, s.EloLow, s.EloHigh = Elo(scale*rating.Value), Elo(scale*rating.Low), Elo(scale*rating.High)
		}
	}
	if len(groups) > 1 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("The bots form %d groups that have not met, and so cannot be compared. Play more matches.", len(groups)))
	}
}

// duelsOf returns the duels of each sample. Those of a group of bots are scaled down to
// weigh as much as its distinct sets would, so that bots which repeat one game a hundred
// times move the fit no more than if they had played it once.
func duelsOf(samples []sample) [][]contest.Duel {
	groupOf := func(matches sample) string { return fmt.Sprint(slices.Sorted(slices.Values(matches[0].Bots))) }
	distinct, all := make(map[string]float64), make(map[string]float64)
	for _, matches := range samples {
		group := groupOf(matches)
		for _, m := range matches {
			all[group]++
			if m.Set == matches[0].Set {
				distinct[group]++
			}
		}
	}
	duels := make([][]contest.Duel, len(samples))
	for i, matches := range samples {
		group := groupOf(matches)
		for _, m := range matches {
			for _, duel := range contest.OutcomeOf(m.result()).Duels(m.Bots) {
				duel.Weight *= distinct[group] / all[group]
				duels[i] = append(duels[i], duel)
			}
		}
	}
	return duels
}

// hasScoresToAverage reports whether a match's scores say more than who won. Those of a
// board game for two are left out, since a forfeit there scores 1 to 0 whatever the board held.
func (t *Terms) hasScoresToAverage(m Match) bool {
	return (t.HasSecrets || len(m.Bots) != 2) && slices.ContainsFunc(m.Scores, func(score int) bool { return score < 0 || score > 1 })
}

func (r *Report) rank() {
	// Equal records can differ in the fit's last digits.
	const level = 0.01
	for i := range r.Bots {
		own := &r.Bots[i]
		own.Rank = 1
		for _, other := range r.Bots {
			if other.Played() > 0 && (own.Played() == 0 || other.Elo > own.Elo+level) {
				own.Rank++
			}
		}
	}
}

// Ranked returns the indexes of the bots, the best first.
func (r *Report) Ranked() []int {
	order := make([]int, len(r.Bots))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(r.Bots[a].Rank, r.Bots[b].Rank) })
	return order
}

// FaultCount returns the number of faults of all bots.
func (r *Report) FaultCount() (count int) {
	for i := range r.Bots {
		count += r.Bots[i].Faults
	}
	return count
}

func (t *Tally) testResult() *TestResult {
	result := &TestResult{LLR: t.test.llr, SPRT: *t.SPRT, Pairs: t.test.counts}
	result.Lower, result.Upper = t.SPRT.Bounds()
	if t.test.verdict != contest.Undecided {
		result.Verdict = new(t.test.verdict)
	}
	return result
}

func (r *Report) warnOfRepeats(t *Tally) {
	// A short game between bots that choose at random repeats now and then, which is no cause for advice.
	const tolerated = 0.1
	if float64(r.Matches-r.DistinctGames) <= tolerated*float64(r.Matches) && !t.test.isStalled() {
		return
	}
	advice := "Vary the games with --openings random:4, or with a book."
	if t.HasOpenings {
		advice = "Give --openings more random moves, or a larger book."
	}
	r.Warnings = append(r.Warnings, fmt.Sprintf("Only %d of the %d games were distinct, and repeats add no confidence. %s", r.DistinctGames, r.Matches, advice))
	if t.test.isStalled() {
		r.Warnings = append(r.Warnings, fmt.Sprintf("The test gave up after %d pairs of matches in a row that held no new game.", maxRepeatedPairs))
	}
}

// Elo is a difference in rating. It is infinite for a score of 0 or 1.
type Elo float64

// String gives whole points, with a sign.
func (e Elo) String() string {
	if math.Abs(float64(e)) < 0.5 {
		return "0"
	}
	return fmt.Sprintf("%+.0f", float64(e))
}

// MarshalJSON gives null for infinity, which JSON lacks.
func (e Elo) MarshalJSON() ([]byte, error) { return finiteJSON(float64(e), 1), nil }

// Number is a score, which as a bound may be infinite.
type Number float64

// String gives two decimals.
func (n Number) String() string { return fmt.Sprintf("%.2f", float64(n)) }

// MarshalJSON gives null for infinity, which JSON lacks.
func (n Number) MarshalJSON() ([]byte, error) { return finiteJSON(float64(n), 3), nil }

func finiteJSON(value float64, decimals int) []byte {
	if math.IsInf(value, 0) {
		return []byte("null")
	}
	return fmt.Appendf(nil, "%.*f", decimals, rounded(value, decimals))
}

// rounded never returns -0, which would be written with its sign.
func rounded(value float64, decimals int) float64 {
	unit := math.Pow10(decimals)
	return math.Round(value*unit)/unit + 0
}
