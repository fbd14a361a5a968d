// Package rating computes Elo ratings. Each game has its own.
package rating

import (
	"cmp"
	"math"
	"slices"

	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/wsproto"
)

const (
	// Initial is the rating of a player who has not played.
	Initial = 1500

	kFactor       = 32
	noShowPenalty = 15
)

// Seat is how a match ended for one player.
type Seat struct {
	PlayerID string
	Outcome  history.Outcome
	Score    int
	// Forfeited reports that the player gave up, ran out of time or did not come.
	Forfeited bool
}

// SeatsOf returns the seats of a finished room.
func SeatsOf(summary roomlog.Summary) []Seat {
	result := summary.Result
	seats := make([]Seat, len(summary.Seats))
	for i, seat := range summary.Seats {
		seats[i] = Seat{
			PlayerID: seat.PlayerID, Outcome: history.OutcomeOf(result, i), Score: result.Scores[i],
			Forfeited: slices.Contains(result.ForfeitedSeats, i),
		}
	}
	return seats
}

// Settle returns what a rated match does to the ratings of its seats.
//
// Each pair of seats is a game of its own, worth an equal share of K. What one
// gains the other loses, so a match moves no points in or out of the pool. A
// cancelled match only costs those at fault a fixed penalty.
func Settle(seats []Seat, before []int) []wsproto.RatingChange {
	deltas := make([]int, len(seats))
	for a := range seats {
		if seats[a].Outcome == history.Cancelled {
			if seats[a].Forfeited {
				deltas[a] = -noShowPenalty
			}
			continue
		}
		for b := range a {
			_, delta := Duel(seats, before, a, b)
			deltas[a] += delta
			deltas[b] -= delta
		}
	}
	changes := make([]wsproto.RatingChange, len(seats))
	for i, seat := range seats {
		changes[i] = wsproto.RatingChange{PlayerID: seat.PlayerID, Before: before[i], After: before[i] + deltas[i], Delta: deltas[i]}
	}
	return changes
}

// Duel is the part of a match that is between two of its seats. The order is 1, 0 or -1
// as a placed above, level with or below b, and delta is the rating that a wins from b.
func Duel(seats []Seat, before []int, a, b int) (order, delta int) {
	if seats[a].Forfeited && seats[b].Forfeited {
		return 0, 0
	}
	order = compare(seats[a], seats[b], len(seats) > 2)
	expected := 1 / (1 + math.Pow(10, float64(before[b]-before[a])/400))
	actual := float64(order+1) / 2
	return order, int(math.Round(kFactor * (actual - expected) / float64(len(seats)-1)))
}

// compare is positive if a placed above b. Scores break a tie only if byScore is set,
// so in a match of two, a draw is level whatever the scores.
func compare(a, b Seat, byScore bool) int {
	order := cmp.Compare(tier(a), tier(b))
	if order == 0 && byScore {
		return cmp.Compare(a.Score, b.Score)
	}
	return order
}

// tier ranks a win above a draw or a loss, and those above a forfeit.
func tier(seat Seat) int {
	switch {
	case seat.Forfeited:
		return -1
	case seat.Outcome == history.Win:
		return 1
	default:
		return 0
	}
}
