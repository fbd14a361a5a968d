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
	under0, under1 := likeliest(t.Elo0), likeliest(t.Elo1)
	var llr float64
	for i, share := range observed {
		llr += pairs * share * math.Log(under1[i]/under0[i])
	}
	return llr
}

// distribution gives a probability to each of pairScores.
type distribution [5]float64

// pairScores are the shares of the points that a pair of matches can give.
var pairScores = [5]float64{0, 0.25, 0.5, 0.75, 1}

// withElo returns the distribution with the given lead that best explains d.
func (d distribution) withElo(elo float64) distribution {
	var excess [5]float64
	for i, score := range pairScores {
		excess[i] = score - ExpectedShare(elo)
	}
	return d.withZeroMean(excess)
}

// withNormalizedElo is like withElo for a lead in standard deviations. That constraint
// is not linear, so it is linearised at the last answer until the answer settles.
func (d distribution) withNormalizedElo(elo float64) distribution {
	const rounds = 20
	lead := elo * math.Sqrt2 * math.Ln10 / 800
	fitted := distribution{0.2, 0.2, 0.2, 0.2, 0.2}
	for range rounds {
		mean, deviation := fitted.moments()
		var excess [5]float64
		for i, score := range pairScores {
			z := (score - mean) / deviation
			excess[i] = score - 0.5 - lead*deviation*(1+z*z)/2
		}
		if slices.Min(excess[:])*slices.Max(excess[:]) >= 0 {
			break // no distribution meets this linearisation, so keep the last
		}
		fitted = d.withZeroMean(excess)
	}
	return fitted
}

func (d distribution) moments() (mean, deviation float64) {
	var squares float64
	for i, score := range pairScores {
		mean += d[i] * score
		squares += d[i] * score * score
	}
	return mean, math.Sqrt(squares - mean*mean)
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
