package contest

import (
	"math"
	"slices"
)

// Pentanomial counts pairs of matches, one from each seat, by the points that the
// first player took from them: 0, ½, 1, 1½ and 2.
type Pentanomial [5]int

// Add counts a pair from which the first player took the points.
func (p *Pentanomial) Add(points float64) { p[int(math.Round(2*points))]++ }

// SPRT is a sequential probability ratio test of whether the first player's lead is
// Elo0 or Elo1. It may be consulted after every pair of matches, and stopped at its
// first verdict, which is then wrong about one time in twenty.
type SPRT struct {
	// Elo0 must be below Elo1.
	Elo0 float64 `json:"elo0"`
	Elo1 float64 `json:"elo1"`
	// Normalized measures the lead against the spread of the results, so that a test
	// takes about as long however many matches are drawn.
	Normalized bool `json:"normalized"`
}

// MaxSPRTElo bounds the leads of a test. Beyond it a single pair of matches would decide.
const MaxSPRTElo = 1000

// IsValid reports whether the leads are in order, and within ±[MaxSPRTElo].
func (t SPRT) IsValid() bool { return -MaxSPRTElo <= t.Elo0 && t.Elo0 < t.Elo1 && t.Elo1 <= MaxSPRTElo }

// Verdict is the hypothesis that a test has accepted.
type Verdict string

// The verdicts of an [SPRT].
const (
	Undecided Verdict = ""
	H0        Verdict = "H0"
	H1        Verdict = "H1"
)

// errorRate is both α and β.
const errorRate = 0.05

// Bounds returns the log-likelihood ratios at which the test accepts H0 and H1.
func (SPRT) Bounds() (lower, upper float64) {
	upper = math.Log((1 - errorRate) / errorRate)
	return -upper, upper
}

// Verdict returns what a log-likelihood ratio decides.
func (t SPRT) Verdict(llr float64) Verdict {
	lower, upper := t.Bounds()
	switch {
	case llr <= lower:
		return H0
	case llr >= upper:
		return H1
	default:
		return Undecided
	}
}

// LLR returns the generalised log-likelihood ratio: how much better the counts are
// explained by the likeliest distribution with a lead of Elo1 than by the likeliest
// with a lead of Elo0.
func (t SPRT) LLR(counts Pentanomial) float64 {
	if counts == (Pentanomial{}) {
		return 0
	}
	// A result that has not been seen must stay possible, or no distribution might
	// have the lead in question.
	const unseen = 1e-3
	var observed distribution
	var pairs float64
	for i, count := range counts {
		observed[i] = max(float64(count), unseen)
		pairs += observed[i]
	}
	for i := range observed {
		observed[i] /= pairs
	}
	likeliest := observed.withElo
	if t.Normalized {
		likeliest = observed.withNormalizedElo
	}
	return pairs * (observed.logLikelihood(likeliest(t.Elo1)) - observed.logLikelihood(likeliest(t.Elo0)))
}

// distribution gives a probability to each of pairScores.
type distribution [5]float64

// pairScores are the shares of the points that a pair of matches can give.
var pairScores = [5]float64{0, 0.25, 0.5, 0.75, 1}

// logLikelihood returns how well the model explains d, for each pair of matches.
func (d distribution) logLikelihood(model distribution) (sum float64) {
	for i, share := range d {
		sum += share * math.Log(model[i])
	}
	return sum
}

// withElo returns the distribution with the given lead that best explains d.
func (d distribution) withElo(elo float64) distribution {
	var excess [5]float64
	for i, score := range pairScores {
		excess[i] = score - ExpectedShare(elo)
	}
	return d.withZeroMean(excess)
}

// withNormalizedElo is like withElo for a lead in standard deviations. Under that
// constraint the likelihood can have two peaks, since the lead may come from pairs that
// are won narrowly or from pairs that are swept. So it climbs from both.
func (d distribution) withNormalizedElo(elo float64) distribution {
	const level = 1e-3
	if math.Abs(elo) < level {
		return d.withElo(0) // both kinds of Elo agree here, and the starts below would have no spread
	}
	lead := elo * math.Sqrt2 * math.Ln10 / 800
	// If this share of the pairs has one result and the rest are level, the lead is as wanted.
	decided := lead * lead / (1 + lead*lead)
	narrow, swept := distribution{2: 1 - decided, 3: decided}, distribution{2: 1 - decided, 4: decided}
	if lead < 0 {
		slices.Reverse(narrow[:])
		slices.Reverse(swept[:])
	}
	narrow, swept = d.climbFrom(narrow, lead), d.climbFrom(swept, lead)
	if d.logLikelihood(narrow) > d.logLikelihood(swept) {
		return narrow
	}
	return swept
}

// climbFrom improves on a distribution whose mean lies so many standard deviations above
// ½. That constraint is not linear, so it is linearised at the last answer until the
// answer settles.
func (d distribution) climbFrom(fitted distribution, lead float64) distribution {
	const (
		maxRounds = 50
		tolerance = 1e-12
	)
	for range maxRounds {
		mean, deviation := fitted.moments()
		var excess [5]float64
		for i, score := range pairScores {
			z := (score - mean) / deviation
			excess[i] = score - 0.5 - lead*deviation*(1+z*z)/2
		}
		previous := fitted
		fitted = d.withZeroMean(excess)
		if math.Abs(d.logLikelihood(fitted)-d.logLikelihood(previous)) < tolerance {
			break
		}
	}
	return fitted
}

func (d distribution) moments() (mean, deviation float64) {
	mean = dot(d[:], pairScores[:])
	var variance float64
	for i, score := range pairScores {
		variance += d[i] * (score - mean) * (score - mean)
	}
	return mean, math.Sqrt(variance)
}

// withZeroMean returns the distribution that best explains d among those under which
// the values, which must have both signs, average zero. It has the form
// d/(1 + θ·value), and the mean falls as θ grows, so bisection finds θ.
func (d distribution) withZeroMean(values [5]float64) distribution {
	const halvings = 60
	low, high := -1/slices.Max(values[:]), -1/slices.Min(values[:])
	var tilted distribution
	for range halvings {
		theta, mean := (low+high)/2, 0.0
		for i, value := range values {
			tilted[i] = d[i] / (1 + theta*value)
			mean += tilted[i] * value
		}
		if mean > 0 {
			low = theta
		} else {
			high = theta
		}
	}
	return tilted
}
