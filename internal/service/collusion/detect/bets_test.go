package detect

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestAnInsiderIsFoundAmongHonestBettors(t *testing.T) {
	var insiders, accused, honest int
	for i := range uint64(*leagueCount) {
		w := newWorld(*firstSeed+i, 1)
		giver, receiver := w.bots[0], w.bots[1]
		var matches [][2]string
		w.fix = func(a, b *model) bool {
			if int(w.number) == len(matches) {
				matches = append(matches, [2]string{a.id, b.id})
			}
			fixed := a == giver && b == receiver
			if fixed {
				resign(w, giver.id, receiver.id)
			}
			return fixed
		}
		w.rounds(20)
		findings := w.found[w.key(giver.id, receiver.id)]
		fixed := findings[len(findings)-1].Matches

		// A bettor has a chance of betting on each match. It is always right about a fixed one,
		// as anybody who watches soon is, and otherwise half of the time.
		isFlagged := func(interest func(number int64, players [2]string) float64) bool {
			var bets []Bet
			for i, players := range matches {
				bet := Bet{Match: int64(i + 1), Amount: 10 + w.IntN(90)}
				if slices.Contains(fixed, bet.Match) || w.IntN(2) == 0 {
					bet.Payout = 2 * bet.Amount
				}
				if w.Float64() < interest(bet.Match, players) {
					bets = append(bets, bet)
				}
			}
			_, found := JudgeBets(fixed, bets)
			return found
		}
		for _, chance := range []float64{0.02, 0.1, 0.3, 0.6, 1} {
			anyMatch := func(int64, [2]string) float64 { return chance }
			fanOfReceiver := func(_ int64, players [2]string) float64 {
				return when(slices.Contains(players[:], receiver.id), chance, 0)
			}
			for _, interest := range []func(int64, [2]string) float64{anyMatch, fanOfReceiver} {
				honest++
				accused += when(isFlagged(interest), 1, 0)
			}
		}
		insider := func(number int64, _ [2]string) float64 { return when(slices.Contains(fixed, number), 0.8, 0.002) }
		insiders += when(isFlagged(insider), 1, 0)
	}
	t.Logf("%d of %d insiders, and %d of %d honest bettors", insiders, *leagueCount, accused, honest)
	assert.GreaterOrEqual(t, float64(insiders), 0.9*float64(*leagueCount))
	assert.Less(t, 100*accused, honest)
}

func when[T any](condition bool, then, otherwise T) T {
	if condition {
		return then
	}
	return otherwise
}
