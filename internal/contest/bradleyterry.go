package contest

import "math"

// Rating is a player's strength in Elo points above the mean of its group. Its value
// and bounds are always finite.
type Rating struct {
	Estimate
	// Group is shared by players whom a chain of matches connects, and is the lowest
	// number among them. The matches say nothing of how two groups compare, so each has
	// a mean of 0, and its intervals are wider for it.
	Group int
}

const (
	eloPerLogit = 400 / math.Ln10
	// priorDraws is how many draws against an average player everyone is credited with.
	// It keeps the rating finite for a player who has won or lost everything.
	priorDraws = 1.0
	// exactPlayers is the largest field for which each variance is solved for. Above
	// it, that would take seconds, and only a player's own opponents are considered.
	exactPlayers = 200
)

// FitRatings fits the Bradley–Terry model, and returns a rating for each player.
//
// Each observation holds the duels of matches that depend on each other: one match in
// a league, or one deal from every seat. The intervals follow how much a player's
// observations really vary, within the limit that [Share] describes.
//
// The cost grows with the number of duels: 2,000 players with 11 matches each take
// about a tenth of a second.
func FitRatings(players int, observations [][]Duel) []Rating {
	model := newStrengthModel(players, observations)
	model.fit()
	groups := model.groups()
	dispersions := model.dispersions(observations)

	active := 0
	for _, group := range groups {
		if len(group) > 1 {
			active += len(group)
		}
	}
	ratings := make([]Rating, players)
	for _, group := range groups {
		var mean, priorInformation float64
		for _, player := range group {
			mean += model.strength[player] / float64(len(group))
			priorInformation += priorDraws * tossVariance(model.strength[player])
		}
		// Only the prior places a group among the others.
		levelVariance := 1 / priorInformation
		if len(group) > 1 {
			levelVariance *= 1 - float64(len(group))/float64(active)
		}
		for _, player := range group {
			variance := dispersions[player]*model.variance(player, group) + levelVariance
			value, margin := eloPerLogit*(model.strength[player]-mean), eloPerLogit*z95*math.Sqrt(variance)
			ratings[player] = Rating{Estimate{value, value - margin, value + margin}, group[0]}
		}
	}
	return ratings
}

// rivalry sums the duels between two players.
type rivalry struct {
	a, b int
	// points is a's part of weight.
	points, weight float64
	// information is the curvature of the log-likelihood at the current strengths.
	information float64
}

// strengthModel holds strengths in logits. The information matrix is sparse: its
// diagonal is in information, and the rest is minus that of the rivalries.
type strengthModel struct {
	rivalries   []rivalry
	strength    []float64
	information []float64
	// borrowed is the part of a player's information that its opponents' own
	// uncertainty takes away.
	borrowed []float64
}

func newStrengthModel(players int, observations [][]Duel) *strengthModel {
	m := &strengthModel{strength: make([]float64, players), information: make([]float64, players), borrowed: make([]float64, players)}
	indexes := make(map[[2]int]int)
	for _, duels := range observations {
		for _, duel := range duels {
			if duel.A > duel.B {
				duel = Duel{A: duel.B, B: duel.A, Points: 1 - duel.Points, Weight: duel.Weight}
			}
			pair := [2]int{duel.A, duel.B}
			if _, ok := indexes[pair]; !ok {
				indexes[pair] = len(m.rivalries)
				m.rivalries = append(m.rivalries, rivalry{a: duel.A, b: duel.B})
			}
			r := &m.rivalries[indexes[pair]]
			r.points += duel.Points * duel.Weight
			r.weight += duel.Weight
		}
	}
	return m
}

func logistic(lead float64) float64 { return 1 / (1 + math.Exp(-lead)) }

// tossVariance is the variance of a win or a loss at the given lead.
func tossVariance(lead float64) float64 { return logistic(lead) * logistic(-lead) }

// fit maximises the likelihood by Newton's method.
func (m *strengthModel) fit() {
	const (
		maxSteps  = 200
		tolerance = 1e-6
		// A longer step can overshoot to where the likelihood is flat, and diverge.
		longestStep = 1.0
	)
	for range maxSteps {
		step := m.solve(m.differentiate())
		var length float64
		for _, change := range step {
			length = max(length, math.Abs(change))
		}
		if length < tolerance {
			break
		}
		for player, change := range step {
			m.strength[player] += change * min(1, longestStep/length)
		}
	}
	for _, r := range m.rivalries {
		m.borrowed[r.a] += r.information * r.information / m.information[r.b]
		m.borrowed[r.b] += r.information * r.information / m.information[r.a]
	}
}

// differentiate updates the information matrix, and returns the gradient of the
// log-likelihood.
func (m *strengthModel) differentiate() []float64 {
	gradient := make([]float64, len(m.strength))
	for player, strength := range m.strength {
		gradient[player] = priorDraws * (0.5 - logistic(strength))
		m.information[player] = priorDraws * tossVariance(strength)
	}
	for i := range m.rivalries {
		r := &m.rivalries[i]
		expected := logistic(m.strength[r.a] - m.strength[r.b])
		surplus := r.points - r.weight*expected
		gradient[r.a] += surplus
		gradient[r.b] -= surplus
		r.information = r.weight * expected * (1 - expected)
		m.information[r.a] += r.information
		m.information[r.b] += r.information
	}
	return gradient
}

// solve returns the x for which the information matrix times x is target, by conjugate
// gradients with the diagonal as the preconditioner.
func (m *strengthModel) solve(target []float64) []float64 {
	const tolerance = 1e-12
	n := len(target)
	x, direction, product := make([]float64, n), make([]float64, n), make([]float64, n)
	residual := append([]float64(nil), target...)
	var first, previous float64
	for round := range 2*n + 10 {
		var size float64
		for i, r := range residual {
			size += r * r / m.information[i]
		}
		var carried float64
		if round == 0 {
			first = size
		} else {
			carried = size / previous
		}
		if size <= tolerance*first {
			break
		}
		previous = size
		for i, r := range residual {
			direction[i] = r/m.information[i] + carried*direction[i]
			product[i] = m.information[i] * direction[i]
		}
		for _, r := range m.rivalries {
			product[r.a] -= r.information * direction[r.b]
			product[r.b] -= r.information * direction[r.a]
		}
		length := size / dot(direction, product)
		for i := range x {
			x[i] += length * direction[i]
			residual[i] -= length * product[i]
		}
	}
	return x
}

func dot(a, b []float64) (sum float64) {
	for i := range a {
		sum += a[i] * b[i]
	}
	return sum
}

// variance is that of a player's lead over the mean of its group, if every duel were
// an independent toss of a coin.
func (m *strengthModel) variance(player int, group []int) float64 {
	share := 1 / float64(len(group))
	if len(m.strength) > exactPlayers {
		return (1 - share) / (m.information[player] - m.borrowed[player])
	}
	contrast := make([]float64, len(m.strength))
	for _, other := range group {
		contrast[other] = -share
	}
	contrast[player]++
	return dot(contrast, m.solve(contrast))
}

// groups returns the connected groups of players, each with its lowest number first.
func (m *strengthModel) groups() [][]int {
	opponents := make([][]int, len(m.strength))
	for _, r := range m.rivalries {
		opponents[r.a] = append(opponents[r.a], r.b)
		opponents[r.b] = append(opponents[r.b], r.a)
	}
	var groups [][]int
	reached := make([]bool, len(m.strength))
	for first := range reached {
		if reached[first] {
			continue
		}
		reached[first] = true
		group := []int{first}
		for i := 0; i < len(group); i++ {
			for _, opponent := range opponents[group[i]] {
				if !reached[opponent] {
					reached[opponent] = true
					group = append(group, opponent)
				}
			}
		}
		groups = append(groups, group)
	}
	return groups
}

// dispersions returns, for each player, how much its observations vary as a multiple
// of what independent tosses of a coin would.
func (m *strengthModel) dispersions(observations [][]Duel) []float64 {
	type sums struct {
		observations                 int
		squares, information, weight float64
		// surplus is the points above those expected, in the observation at hand.
		surplus float64
		counted bool
	}
	players := make([]sums, len(m.strength))
	for _, duels := range observations {
		for _, duel := range duels {
			expected := logistic(m.strength[duel.A] - m.strength[duel.B])
			surplus := duel.Weight * (duel.Points - expected)
			players[duel.A].surplus += surplus
			players[duel.B].surplus -= surplus
			for _, p := range [...]*sums{&players[duel.A], &players[duel.B]} {
				p.information += duel.Weight * expected * (1 - expected)
				p.weight += duel.Weight
				p.counted = false
			}
		}
		for _, duel := range duels {
			for _, p := range [...]*sums{&players[duel.A], &players[duel.B]} {
				if !p.counted {
					p.observations++
					p.squares += p.surplus * p.surplus
					p.surplus, p.counted = 0, true
				}
			}
		}
	}
	dispersions := make([]float64, len(players))
	for i, p := range players {
		n := float64(p.observations)
		// At worst, all the matches of an observation go the same way.
		worst := max(1, p.weight/max(1, n))
		dispersions[i] = worst
		// Results that are nearly all wins, or all losses, show little of their spread.
		informative := min(n, 4*p.information/worst)
		if p.observations > 1 {
			measured := p.squares / p.information * n / (n - 1) * smallSampleFactor(p.observations)
			dispersions[i] = min(worst, max(measured, worst*leastDispersion(int(informative))))
		}
	}
	return dispersions
}
