//go:build e2e

package betting_test

import (
	"fmt"
	"net/http"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

// stake names one bettor's bets on one room.
type stake struct{ playerID, roomID string }

// audit compares what the clients were told with the bets, the results and the ledgers.
func (r *run) audit() {
	t := r.t
	stored := make(map[string]int)
	net := make(map[stake]int)
	for roomID, closingTotal := range r.closingTotal {
		bets := r.settledBets(roomID)
		require.Equal(t, closingTotal, sum(bets, "amount"), "the pool of %s changed after the start", roomID)
		for _, bet := range bets {
			stored[bet.Get("betId").Str]++
			net[stake{bet.Get("playerId").Str, roomID}] += int(bet.Get("payout").Int() - bet.Get("amount").Int())
		}
	}
	for betID, placed := range r.wasPlaced {
		require.Equal(t, map[bool]int{true: 1}[placed], stored[betID], "copies of bet %s", betID)
	}
	require.Len(t, stored, r.accepted)

	points := 0
	for _, bettor := range r.bettors {
		points += auditWallet(t, bettor, net)
	}
	assert.Equal(t, 1000*bettorCount, points, "bets neither make nor destroy points")
	t.Logf("%d bets on %d matches, and %d refused", len(stored), len(r.closingTotal), len(r.wasPlaced)-len(stored))
}

// settledBets waits for a room's result, checks its payouts, and returns all of its bets.
func (r *run) settledBets(roomID string) (bets []gjson.Result) {
	t, room := r.t, r.bettors[0].Server.Room(roomID)
	require.Eventually(t, func() bool {
		return r.bettors[0].Get(room.Path("")).Body.Text("data.room.status") == "finished"
	}, patience, pace)
	for _, bettor := range r.bettors {
		bets = append(bets, bettor.Get(room.Path("/bets")).Want(http.StatusOK).Get("data.bets").Array()...)
	}
	pool, winner := sum(bets, "amount"), room.State().Get("result.winnerSeats.0").Raw
	backedWinner := func(bet gjson.Result) bool { return bet.Get("seat").Raw == winner }
	backing := 0
	for _, bet := range bets {
		if backedWinner(bet) {
			backing += int(bet.Get("amount").Int())
		}
	}
	for _, bet := range bets {
		status, share := "lost", 0.0
		if backing == 0 {
			status, share = "refunded", bet.Get("amount").Num
		} else if backedWinner(bet) {
			status, share = "won", bet.Get("amount").Num*float64(pool)/float64(backing)
		}
		require.Equal(t, status, bet.Get("status").Str, bet.Raw)
		require.InDelta(t, share, bet.Get("payout").Num, 0.9999, bet.Raw)
	}
	require.Equal(t, pool, sum(bets, "payout"), "the payouts of %s", roomID)
	return bets
}

// auditWallet replays a ledger, compares it with what each room's bets netted, and returns the balance.
func auditWallet(t *testing.T, bettor *parlortest.Client, net map[stake]int) (balance int) {
	var entries []gjson.Result
	for more := true; more; {
		page := bettor.Get(fmt.Sprint("/api/wallet/ledger?limit=200&offset=", len(entries))).Want(http.StatusOK)
		entries, more = append(entries, page.Get("data.entries").Array()...), page.Get("data.more").Bool()
	}
	byRoom := make(map[string]int)
	for _, entry := range slices.Backward(entries) {
		amount := int(entry.Get("amount").Int())
		balance += amount
		byRoom[entry.Get("roomId").Str] += amount
		require.GreaterOrEqual(t, balance, 0, "%s after %s", bettor.ID, entry.Raw)
	}
	delete(byRoom, "") // the opening
	for roomID, amount := range byRoom {
		require.Equal(t, net[stake{bettor.ID, roomID}], amount, "%s on %s", bettor.ID, roomID)
	}
	require.Equal(t, balance, bettor.Get("/api/wallet").Want(http.StatusOK).Int("data.balance"))
	return balance
}

func sum(items []gjson.Result, field string) (total int) {
	for _, item := range items {
		total += int(item.Get(field).Int())
	}
	return total
}
