package contest

import "math"

// Estimate is a value with its 95% confidence interval. A bound is infinite where
// the observations set none.
type Estimate struct{ Value, Low, High float64 }

// Observation is what a player got from matches that depend on each other, such as
// one deal played from every seat. Different observations must be independent.
type Observation struct {
	// Total is the sum over the matches.
	Total float64
	// Matches is how many there were, which must be above 0.
	Matches float64
}

// z95 is the normal quantile that leaves 2.5% on each side.
const z95 = 1.959964

// negligible is a variance that is only rounding.
const negligible = 1e-18

// MeanScore estimates the mean of scores that have no known range, such as chips,
// with Student's interval. Observations that are all alike say nothing of how far
// the next may lie, so they give infinite bounds.
func MeanScore(observations []Observation) Estimate {
	mean, variance := meanOf(observations)
	margin := math.Inf(1)
	if variance > negligible {
		margin = student95(len(observations)-1) * math.Sqrt(variance)
	}
	return Estimate{mean, mean - margin, mean + margin}
}

// Share estimates the mean of scores that lie between 0 and 1.
//
// It is Wilson's interval, which holds up when one player wins nearly everything.
// Draws and mirroring make observations vary less than coin tosses do, which counts as
// having more of them. That gain is limited by [leastDispersion], so that a few
// observations that happen to agree do not pass for certainty.
func Share(observations []Observation) Estimate {
	if len(observations) == 0 {
		return Estimate{0.5, 0, 1}
	}
	mean, variance := meanOf(observations)
	n := float64(len(observations))
	ofToss := mean * (1 - mean)
	dispersion := 1.0
	if n > 1 && ofToss > negligible {
		measured := n * variance / ofToss * smallSampleFactor(len(observations))
		dispersion = min(1, max(measured, leastDispersion(len(observations))))
	}
	pull := z95 * z95 * dispersion / n
	spread := math.Sqrt(pull*ofToss + pull*pull/4)
	lower := func(score float64) float64 {
		// This form of Wilson's bound is exactly 0 for a score of 0.
		wilson := score * score / (score + pull/2 + spread)
		// However little the observations vary, those that are yet to be seen may be losses.
		return min(wilson, score*(1-leastDispersion(len(observations))))
	}
	return Estimate{mean, lower(mean), 1 - lower(1-mean)}
}

// leastDispersion is the smallest share of a coin toss's variance that n observations
// can vouch for. An outcome that comes about four times in n may well not have been
// seen yet, and it may be as extreme as any.
func leastDispersion(n int) float64 { return z95 * z95 / (float64(n) + z95*z95) }

// smallSampleFactor widens a variance that was itself measured from n observations.
// n must be at least 2.
func smallSampleFactor(n int) float64 {
	ratio := student95(n-1) / z95
	return ratio * ratio
}

// meanOf returns the mean for each match, and the variance of that mean, which is 0
// for fewer than two observations.
func meanOf(observations []Observation) (mean, variance float64) {
	var total, matches, squares float64
	for _, o := range observations {
		total += o.Total
		matches += o.Matches
	}
	if matches == 0 {
		return 0, 0
	}
	mean = total / matches
	n := float64(len(observations))
	if n < 2 {
		return mean, 0
	}
	for _, o := range observations {
		residual := o.Total - mean*o.Matches
		squares += residual * residual
	}
	return mean, squares / (matches * matches) * n / (n - 1)
}

// student95 is the quantile of Student's t that leaves 2.5% on each side. Above four
// degrees of freedom, the Cornish–Fisher series is right to about 0.1%.
func student95(degrees int) float64 {
	if degrees <= 4 {
		return [...]float64{math.Inf(1), 12.7062, 4.3027, 3.1824, 2.7764}[degrees]
	}
	d := float64(degrees)
	return z95 + 2.372272/d + 2.822499/(d*d) + 2.555850/(d*d*d)
}

// Elo returns the lead in rating at which a share of the points is expected. It is
// infinite for a share of 0 or 1.
func Elo(share float64) float64 { return 400 * math.Log10(share/(1-share)) }

// ExpectedShare is the inverse of [Elo].
func ExpectedShare(elo float64) float64 { return 1 / (1 + math.Pow(10, -elo/400)) }
