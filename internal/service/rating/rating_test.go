package rating

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/internal/service/history"
)

type seat = Seat

func deltas(seats []seat, before []int) (deltas []int) {
	for _, change := range Settle(seats, before) {
		deltas = append(deltas, change.After-change.Before)
	}
	return deltas
}

func TestSettle(t *testing.T) {
	win, draw, loss := seat{Outcome: history.Win}, seat{Outcome: history.Draw}, seat{Outcome: history.Loss}
	quit := seat{Outcome: history.Loss, Forfeited: true, Score: 900}
	for name, test := range map[string]struct {
		seats        []seat
		before, want []int
	}{
		"equals":                {[]seat{win, loss}, []int{1500, 1500}, []int{16, -16}},
		"upset":                 {[]seat{loss, win}, []int{1900, 1500}, []int{-29, 29}},
		"draw":                  {[]seat{draw, draw}, []int{1700, 1500}, []int{-8, 8}},
		"draw with odd scores":  {[]seat{{Outcome: history.Draw, Score: 5}, draw}, []int{1500, 1500}, []int{0, 0}},
		"double forfeit":        {[]seat{quit, quit}, []int{1700, 1500}, []int{0, 0}},
		"no-show":               {[]seat{{Outcome: history.Cancelled}, {Outcome: history.Cancelled, Forfeited: true}}, []int{1500, 1200}, []int{0, -15}},
		"two beat one":          {[]seat{win, loss, win}, []int{1500, 1500, 1500}, []int{8, -16, 8}},
		"losers rank by score":  {[]seat{win, {Outcome: history.Loss, Score: 1}, loss}, []int{1500, 1500, 1500}, []int{16, 0, -16}},
		"a forfeit is the last": {[]seat{win, quit, loss}, []int{1500, 1500, 1500}, []int{16, -16, 0}},
	} {
		assert.Equal(t, test.want, deltas(test.seats, test.before), name)
	}
}

func TestAMatchMovesNoPointsInOrOut(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		var (
			seats  []seat
			before []int
			sum    int
		)
		for range 2 + random.IntN(5) {
			outcome := []history.Outcome{history.Win, history.Loss}[random.IntN(2)]
			seats = append(seats, seat{Outcome: outcome, Score: random.IntN(4), Forfeited: random.IntN(5) == 0})
			before = append(before, 1000+random.IntN(1000))
		}
		for _, delta := range deltas(seats, before) {
			sum += delta
		}
		assert.Zero(t, sum)
	}
}
