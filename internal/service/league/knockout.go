package league

import "github.com/parlor/parlor/internal/contest"

// Tie is one pairing of a knockout. The winners of two neighbouring ties meet in the next round.
type Tie struct {
	// Players has the better seed first, and only that one for a bye.
	Players []string `json:"players"`
	// Seeds count from 1.
	Seeds    []int    `json:"seeds"`
	MatchIDs []string `json:"matchIds"`
	// WinnerID is nil until the tie is decided.
	WinnerID *string `json:"winnerId"`
}

// layOutKnockout derives each round from the seeds and the results of the round before.
func (r *Report) layOutKnockout() {
	seeds := r.plans[0].Seeds
	r.RoundCount = contest.KnockoutRounds(len(seeds))
	for bracket := contest.NewBracket(len(seeds)); len(bracket) > 0 && len(r.Rounds) <= len(r.closed); {
		r.addRound(renumbered(bracket.Round(), seeds))
		matches := r.Rounds[len(r.Rounds)-1].Matches
		ties, winners := make([]Tie, len(bracket)), make([]int, len(bracket))
		for i, seeded := range bracket {
			tie := &ties[i]
			for _, seed := range seeded {
				if seed != contest.Nobody {
					tie.Players, tie.Seeds = append(tie.Players, r.playerIDs[seeds[seed]]), append(tie.Seeds, seed+1)
				}
			}
			matches = tie.settle(matches)
			winners[i] = seeded[0]
			if tie.WinnerID != nil && *tie.WinnerID != tie.Players[0] {
				winners[i] = seeded[1]
			}
		}
		r.Bracket = append(r.Bracket, ties)
		bracket = contest.NextBracket(winners)
	}
}

// settle takes the tie's matches from the front of a round's, and returns the rest. If
// its last match has no winner, the better seed goes through.
func (t *Tie) settle(matches []Match) []Match {
	t.MatchIDs, t.WinnerID = []string{}, &t.Players[0]
	for more := len(t.Players) == 2; more; matches = matches[1:] {
		match := matches[0]
		t.MatchIDs, more = append(t.MatchIDs, match.ID), match.PlayedOn
		if match.result == nil || match.WinnerID != nil {
			t.WinnerID = match.WinnerID
		}
	}
	return matches
}
