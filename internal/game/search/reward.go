package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/parlor/parlor/engine"
)

const (
	// evenReward is that of a draw. Rewards lie between 0 and 1.
	evenReward = 0.5
	// discount draws a reward towards even with each input, so that the search wins soon
	// and loses late.
	discount = 0.995
)

// scoreRange holds the lowest and the highest score that a lone seat has had in playouts.
type scoreRange struct {
	low, high int
	isSet     bool
}

// rewards says how good a result is for each seat. A nil result counts as a draw.
func (r *scoreRange) rewards(result *engine.Result, seats, inputs int) []float64 {
	rewards := slices.Repeat([]float64{evenReward}, seats)
	if result == nil {
		return rewards
	}
	for seat := range rewards {
		var standing float64
		if seats == 1 {
			standing = r.rate(result.Scores[seat])
		} else {
			standing = placing(result, seat)
		}
		// Winning counts apart from the standing, since seats may all win or lose together.
		reward := (standing + winning(result, seat)) / 2
		rewards[seat] += (reward - evenReward) * math.Pow(discount, float64(inputs))
	}
	return rewards
}

func winning(result *engine.Result, seat int) float64 {
	switch {
	case slices.Contains(result.Winners, seat):
		return 1
	case len(result.Winners) == 0 && !slices.Contains(result.Forfeited, seat):
		return evenReward
	}
	return 0
}

// placing is the share of the other seats that finish below this one. A tie counts half.
func placing(result *engine.Result, seat int) float64 {
	lead := 0
	for other, score := range result.Scores {
		lead += cmp.Or(cmp.Compare(winning(result, seat), winning(result, other)), cmp.Compare(result.Scores[seat], score))
	}
	return evenReward + float64(lead)/float64(2*(len(result.Scores)-1))
}

// rate places a score among those seen so far.
func (r *scoreRange) rate(score int) float64 {
	if !r.isSet {
		*r = scoreRange{score, score, true}
	}
	r.low, r.high = min(r.low, score), max(r.high, score)
	if r.low == r.high {
		return evenReward
	}
	return float64(score-r.low) / float64(r.high-r.low)
}
