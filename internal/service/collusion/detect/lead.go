package detect

import "math"

const (
	// minYardsticks is the fewest that can show whether strength is transitive among these players.
	minYardsticks = 3
	// ratingBand is how close in rating opponents must be to stand in for each other.
	ratingBand = 100
	// minMatchupSpread is the least standard deviation, in log-odds, by which honest pairs are
	// taken to differ from what their strengths predict. It is about 105 points of rating.
	minMatchupSpread = 0.6
)

// yardstick is how two players fared against one opponent, or one band of opponents.
type yardstick struct{ won, lost [2]float64 }

// yardsticks compares two players by each opponent whom both have met. Other opponents are
// grouped by rating, since on a large server two players may have none in common.
func yardsticks(players [2]baseline) (shared []yardstick) {
	met := make(map[string][2]bool)
	for player, rivalries := range players {
		for _, r := range rivalries {
			by := met[r.opponent]
			by[player] = true
			met[r.opponent] = by
		}
	}
	type group struct {
		opponent string
		band     int
	}
	groups := make(map[group]yardstick)
	for player, rivalries := range players {
		for _, r := range rivalries {
			key := group{band: r.opponentRating / ratingBand}
			if met[r.opponent] == [2]bool{true, true} {
				key = group{opponent: r.opponent}
			}
			y, points := groups[key], pointsOf(r.meetings, r.side)
			y.won[player] += points
			y.lost[player] += float64(len(r.meetings)) - points
			groups[key] = y
		}
	}
	for _, y := range groups {
		if y.won[0]+y.lost[0] > 0 && y.won[1]+y.lost[1] > 0 {
			shared = append(shared, y)
		}
	}
	return shared
}

// estimateLead predicts the odds that the first player beats the second, from their results
// against others. It reports false if those set no upper bound, as when the first never loses
// to anybody whom the second can beat.
//
// The estimate is the Mantel–Haenszel odds ratio. Unlike a difference of ratings, it does not
// take two players for equal because both beat everybody else.
func estimateLead(first, second baseline) (belief, bool) {
	shared := yardsticks([2]baseline{first, second})
	var ahead, behind float64
	for _, y := range shared {
		matches := y.won[0] + y.lost[0] + y.won[1] + y.lost[1]
		ahead += y.won[0] * y.lost[1] / matches
		behind += y.lost[0] * y.won[1] / matches
	}
	if len(shared) < minYardsticks || behind < 1 {
		return belief{}, false
	}
	ahead = max(ahead, 1)
	sampling := (1/ahead + 1/behind) / 2
	// The pair has a matchup of its own, and each yardstick brings two more into the estimate.
	matchups := (minMatchupSpread*minMatchupSpread + matchupVariance(shared)) * (1 + 2/float64(len(shared)))
	return belief{math.Log(ahead / behind), sampling + matchups}, true
}

// matchupVariance measures how far strength is from transitive: how much the yardsticks disagree
// about the lead, beyond luck. It is DerSimonian and Laird's estimate. A yardstick holds two
// matchups, but the estimate is not halved, since scores near 0 or 100% hide much of the spread.
func matchupVariance(shared []yardstick) float64 {
	var weights, squaredWeights, leads, squaredLeads float64
	for _, y := range shared {
		first, second := beliefFrom(y.won[0]+0.5, y.lost[0]+0.5, 0), beliefFrom(y.won[1]+0.5, y.lost[1]+0.5, 0)
		lead, weight := first.mean-second.mean, 1/(first.variance+second.variance)
		weights += weight
		squaredWeights += weight * weight
		leads += weight * lead
		squaredLeads += weight * lead * lead
	}
	excess := squaredLeads - leads*leads/weights - float64(len(shared)-1)
	return max(0, excess/(weights-squaredWeights/weights))
}
