package betting_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/service/betting"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/wsproto"
)

// played returns a match whose seats, held by p0, p1 and so on, had those outcomes.
func played(outcomes ...history.Outcome) history.Match {
	match := history.Match{StartedAt: wsproto.TimeOf(time.Now())}
	for seat, outcome := range outcomes {
		match.Players = append(match.Players, history.Player{ID: fmt.Sprint("p", seat), Outcome: outcome})
	}
	return match
}

func TestSettlement(t *testing.T) {
	const win, loss, draw, cancelled = history.Win, history.Loss, history.Draw, history.Cancelled
	on := func(seat int, amount int64) betting.Bet { return betting.Bet{Seat: seat, Amount: amount} }
	type bets = []betting.Bet
	for name, test := range map[string]struct {
		match history.Match
		bets  bets
		want  string
	}{
		"winners share in proportion":     {played(win, loss), bets{on(0, 100), on(1, 200), on(0, 300)}, "won 150, lost 0, won 450, "},
		"the largest remainder gains":     {played(win, loss), bets{on(0, 1), on(0, 2), on(1, 1)}, "won 1, won 3, lost 0, "},
		"of equal remainders, the first":  {played(loss, win), bets{on(1, 1), on(1, 1), on(1, 1), on(0, 2)}, "won 2, won 2, won 1, lost 0, "},
		"a team's backers share":          {played(loss, win, win), bets{on(0, 60), on(1, 10), on(2, 20)}, "lost 0, won 30, won 60, "},
		"a draw is refunded":              {played(draw, draw), bets{on(0, 5), on(1, 7)}, "refunded 5, refunded 7, "},
		"a cancellation is refunded":      {played(cancelled, cancelled), bets{on(0, 5), on(1, 7)}, "refunded 5, refunded 7, "},
		"a pool with no winner":           {played(win, loss, loss), bets{on(1, 5), on(2, 7)}, "refunded 5, refunded 7, "},
		"a forfeit before the start":      {history.Match{Players: played(win, loss).Players}, bets{on(0, 5), on(1, 7)}, "refunded 5, refunded 7, "},
		"a room that has no result":       {history.Match{}, bets{on(1, 7)}, "refunded 7, "},
		"a bettor who has taken a seat":   {played(win, loss), bets{{PlayerID: "p1", Amount: 90}, on(0, 10), on(1, 5)}, "refunded 90, won 15, lost 0, "},
		"products that overflow an int64": {played(win, loss), bets{on(0, 4e9), on(1, 4e9)}, "won 8000000000, lost 0, "},
	} {
		betting.Settle(test.bets, test.match)
		var got string
		for _, bet := range test.bets {
			got += fmt.Sprintf("%s %d, ", bet.Status, *bet.Payout)
		}
		assert.Equal(t, test.want, got, name)
	}
}

func TestPayoutsAddUpExactlyAndEachIsWithinAPointOfItsShare(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		bets := []betting.Bet{{Seat: 0, Amount: 1 + random.Int64N(50)}}
		for range random.IntN(20) {
			bets = append(bets, betting.Bet{Seat: random.IntN(3), Amount: 1 + random.Int64N(1000)})
		}
		betting.Settle(bets, played(history.Win, history.Loss, history.Loss))
		var staked, backing, paid int64
		for _, bet := range bets {
			staked, paid = staked+bet.Amount, paid+*bet.Payout
			if bet.Seat == 0 {
				backing += bet.Amount
			}
		}
		require.Equal(t, staked, paid)
		for _, bet := range bets {
			if bet.Seat == 0 {
				share, _ := big.NewRat(bet.Amount*staked, backing).Float64()
				require.InDelta(t, share, *bet.Payout, 0.99999)
			}
		}
	}
}
