package contest

import (
	"cmp"
	"slices"

	"github.com/parlor/parlor/wsproto"
)

// Finish is how a match ended for one seat.
type Finish struct {
	Won bool
	// Forfeited reports that the seat gave up, ran out of time or did not come.
	Forfeited bool
	// Score is the game's own, such as chips.
	Score int
	// Side is what the seat played as. It is zero in a game without sides.
	Side wsproto.Side
}

// Outcome is how a match ended, by seat.
type Outcome []Finish

// OutcomeOf returns the outcome of a match that was not cancelled.
func OutcomeOf(result wsproto.MatchResult) Outcome {
	outcome := make(Outcome, len(result.Scores))
	for seat, score := range result.Scores {
		outcome[seat] = Finish{
			Won:       slices.Contains(result.WinnerSeats, seat),
			Forfeited: slices.Contains(result.ForfeitedSeats, seat),
			Score:     score,
		}
		if seat < len(result.Sides) {
			outcome[seat].Side = result.Sides[seat]
		}
	}
	return outcome
}

// Against returns what seat a took from seat b: 1 for a better place, ½ for the same
// place and 0 for a worse one. Winners come first and forfeits last. With more than
// two seats the game's scores break ties; with two, a draw is level whatever they are.
//
// opposed is false for a seat and itself, and for teammates.
func (o Outcome) Against(a, b int) (points float64, opposed bool) {
	if a == b || o.areTeammates(a, b) {
		return 0, false
	}
	order := cmp.Compare(o[a].tier(), o[b].tier())
	if order == 0 && len(o) > 2 {
		order = cmp.Compare(o[a].Score, o[b].Score)
	}
	return float64(order+1) / 2, true
}

// areTeammates reports whether two seats shared a side, and its result, against
// another side. A seat that forfeits has left its team.
func (o Outcome) areTeammates(a, b int) bool {
	side := o[a].Side
	hasOpponents := slices.ContainsFunc(o, func(f Finish) bool { return f.Side != side })
	return o[a] == o[b] && side != wsproto.Side{} && hasOpponents
}

func (f Finish) tier() int {
	switch {
	case f.Forfeited:
		return -1
	case f.Won:
		return 1
	default:
		return 0
	}
}

// Score returns the mean of what a seat took from each opponent. So it goes by place,
// from 1 for the first to 0 for the last, and by side where the game has teams. The
// only seat of a match scores ½.
func (o Outcome) Score(seat int) float64 {
	var total, opponents float64
	for other := range o {
		if points, opposed := o.Against(seat, other); opposed {
			total += points
			opponents++
		}
	}
	if opponents == 0 {
		return 0.5
	}
	return total / opponents
}

// Duel is the part of a match that lies between two opponents.
type Duel struct {
	A, B int
	// Points is what A took, from 0 to 1. B took the rest.
	Points float64
	// Weight is the duel's share of a player's match: 1 with two seats, ½ with three.
	Weight float64
}

// Duels splits a match into a duel for each two opponents. players says who held
// each seat.
func (o Outcome) Duels(players []int) []Duel {
	var duels []Duel
	for b := range o {
		for a := range b {
			if points, opposed := o.Against(a, b); opposed {
				duels = append(duels, Duel{A: players[a], B: players[b], Points: points, Weight: 1 / float64(len(o)-1)})
			}
		}
	}
	return duels
}
