package detect

import (
	"fmt"
	"math"
	"slices"
)

const (
	minWinningBets = 3
	// insiderShare is the least share of a bettor's stakes that must be on the suspect matches.
	// Anybody may notice that one player always wins, but such a bettor backs other favourites too.
	insiderShare = 0.6
)

// Bet is a settled bet.
type Bet struct {
	// Match is the number of the match.
	Match          int64
	Amount, Payout int
}

// JudgeBets finds a bettor who profits from the matches of a finding, and stakes little on any
// others. It takes all of that bettor's bets in the period of those matches.
func JudgeBets(suspect []int64, bets []Bet) (Finding, bool) {
	var (
		staked, elsewhere, profit int
		won                       []int64
	)
	for _, bet := range bets {
		if !slices.Contains(suspect, bet.Match) {
			elsewhere += bet.Amount
			continue
		}
		staked += bet.Amount
		profit += bet.Payout - bet.Amount
		if bet.Payout > bet.Amount {
			won = append(won, bet.Match)
		}
	}
	slices.Sort(won)
	won = slices.Compact(won)
	share := float64(staked) / math.Max(1, float64(staked+elsewhere))
	if len(won) < minWinningBets || profit <= 0 || share < insiderShare {
		return Finding{}, false
	}
	return Finding{
		Kind: Bets, Matches: won,
		Summary: fmt.Sprintf("The bettor won on %d of the pair's flagged matches, for a profit of %d. It staked %d on those matches, and %d on all others.",
			len(won), profit, staked, elsewhere),
		Figures: map[string]float64{
			"matchesWon": float64(len(won)), "profit": float64(profit), "staked": float64(staked), "stakedElsewhere": float64(elsewhere),
		},
	}, true
}
