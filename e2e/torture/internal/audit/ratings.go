package audit

import (
	"cmp"
	"math"
	"slices"

	"github.com/tidwall/gjson"
)

const (
	initialRating = 1500
	kFactor       = 32
)

// account is one player's rated matches in one game.
type account struct {
	Standing
	befores, afters []int
}

// checkRatings works out each match's Elo again, and wants each player's matches
// to form a chain from the initial rating to the leaderboard's.
func checkRatings(h *History, report report) {
	type key struct{ gameID, playerID string }
	accounts := make(map[key]*account)
	for id, log := range h.Logs {
		result := log.result()
		if !log.Public[0].Payload.Get("options.rated").Bool() || result.Get("cancelled").Bool() || !result.Get("scores").Exists() {
			continue
		}
		changes := result.Get("ratings").Array()
		if len(changes) != len(log.Seats) {
			report(Misrated, "%s rates %d of its %d seats", id, len(changes), len(log.Seats))
			continue
		}
		for seat, change := range changes {
			before, after := int(change.Get("before").Int()), int(change.Get("after").Int())
			if want := eloDelta(result, seat); after-before != want || change.Get("delta").Int() != int64(want) {
				report(Misrated, "%s should move seat %d by %d, but has %s", id, seat, want, change)
			}
			k := key{log.game(), change.Get("playerId").Str}
			if accounts[k] == nil {
				accounts[k] = &account{Standing: Standing{GameID: k.gameID, PlayerID: k.playerID, Rating: initialRating}}
			}
			accounts[k].add(result, seat, before, after)
		}
	}
	for _, a := range accounts {
		if !slices.Contains(h.Leaderboard, a.Standing) {
			report(Misrated, "the results add up to %+v, which the leaderboard lacks", a.Standing)
		}
		if !a.isChain() {
			report(Misrated, "%s began matches of %s at %v, but ended them at %v", a.PlayerID, a.GameID, a.befores, a.afters)
		}
	}
	if len(h.Leaderboard) != len(accounts) {
		report(Misrated, "the leaderboard has %d rows for %d rated players", len(h.Leaderboard), len(accounts))
	}
}

func (a *account) add(result JSON, seat, before, after int) {
	a.befores, a.afters, a.Rating = append(a.befores, before), append(a.afters, after), a.Rating+after-before
	switch winners := result.Get("winnerSeats"); {
	case hasSeat(winners, seat):
		a.Wins++
	case len(winners.Array()) > 0 || hasSeat(result.Get("forfeitedSeats"), seat):
		a.Losses++
	default:
		a.Draws++
	}
}

// isChain reports whether each rating that the player reached was built on once.
// It needs no order, since matches that end together have none that a client sees.
func (a *account) isChain() bool {
	used, reached := append(slices.Clone(a.befores), a.Rating), append(slices.Clone(a.afters), initialRating)
	slices.Sort(used)
	slices.Sort(reached)
	return slices.Equal(used, reached)
}

// eloDelta treats each pair of seats as a game worth an equal share of K.
func eloDelta(result JSON, seat int) (delta int) {
	ratings := result.Get("ratings.#.before").Array()
	for other := range ratings {
		if other != seat && max(place(result, seat), place(result, other)) > forfeited {
			expected := 1 / (1 + math.Pow(10, (ratings[other].Float()-ratings[seat].Float())/400))
			delta += int(math.Round(kFactor * (points(result, seat, other) - expected) / float64(len(ratings)-1)))
		}
	}
	return delta
}

// The places that a seat can end in, worst first.
const (
	forfeited = iota
	finished
	won
)

func place(result JSON, seat int) int {
	switch {
	case hasSeat(result.Get("forfeitedSeats"), seat):
		return forfeited
	case hasSeat(result.Get("winnerSeats"), seat):
		return won
	}
	return finished
}

// points is 1, ½ or 0 against the other seat. Among more than two, scores break ties.
func points(result JSON, seat, other int) float64 {
	order := cmp.Compare(place(result, seat), place(result, other))
	if scores := result.Get("scores").Array(); len(scores) > 2 {
		order = cmp.Or(order, cmp.Compare(scores[seat].Int(), scores[other].Int()))
	}
	return float64(order+1) / 2
}

func hasSeat(seats gjson.Result, seat int) bool {
	return slices.ContainsFunc(seats.Array(), func(listed gjson.Result) bool { return listed.Int() == int64(seat) })
}
