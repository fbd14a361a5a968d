package contest

import "math/bits"

// Nobody stands in a [Bracket] for the opponent of a player who has a bye.
const Nobody = -1

// KnockoutRounds returns how many rounds it takes to find one winner among the players.
func KnockoutRounds(players int) int { return bits.Len(uint(max(players, 2) - 1)) }

// Bracket holds the ties of one round of a knockout, in which players are numbered by
// seed. Each tie has its better seed first, and the winners of two neighbouring ties meet next.
type Bracket [][2]int

// NewBracket returns the first round. The best seeds have the byes and, if no tie is
// upset, each round has its best seed meet its worst.
func NewBracket(players int) Bracket {
	seeds := []int{0}
	for range KnockoutRounds(players) - 1 {
		var doubled []int
		for _, seed := range seeds {
			doubled = append(doubled, seed, 2*len(seeds)-1-seed)
		}
		seeds = doubled
	}
	bracket := make(Bracket, len(seeds))
	for i, seed := range seeds {
		bracket[i] = [2]int{seed, 2*len(seeds) - 1 - seed}
		if bracket[i][1] >= players {
			bracket[i][1] = Nobody
		}
	}
	return bracket
}

// NextBracket returns the round that follows one with these winners, by tie. It is empty
// after the final.
func NextBracket(winners []int) Bracket {
	next := make(Bracket, len(winners)/2)
	for i := range next {
		a, b := winners[2*i], winners[2*i+1]
		next[i] = [2]int{min(a, b), max(a, b)}
	}
	return next
}

// Round returns the first match of each tie.
func (b Bracket) Round() (round Round) {
	for _, tie := range b {
		if tie[1] == Nobody {
			round.Byes = append(round.Byes, tie[0])
		} else {
			round.Tables = append(round.Tables, []int{tie[0], tie[1]})
		}
	}
	return round
}
