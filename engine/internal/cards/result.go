package cards

import (
	"slices"

	"github.com/parlor/parlor/engine"
)

// MostChips is the result in which the seats with the highest score win. If all
// have the same, it is a draw.
func MostChips(scores []int, reason string) engine.Result {
	result := engine.Result{Scores: slices.Clone(scores), Reason: reason}
	best, worst := slices.Max(scores), slices.Min(scores)
	for seat, score := range scores {
		if score == best && score > worst {
			result.Winners = append(result.Winners, seat)
		}
	}
	return result
}
