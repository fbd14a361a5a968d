package detect

import (
	"fmt"
	"slices"
)

const (
	minForfeits = 10
	// A forfeit is early within the first fifth of a typical match. Where too few matches were
	// played to the end to say what is typical, it is early within defaultEarlyMoves.
	earlyFraction     = 5
	defaultEarlyMoves = 5

	// A player is credited with this many early forfeits and other matches, so that one who has
	// met nobody else is expected to forfeit about one match in twenty.
	priorForfeits, priorOtherMatches = 0.5, 10
	forfeitSpread                    = 0.5

	// A player who forfeits to all still feeds one of them, if that one gets this many of the
	// forfeits, and fedRatio times as many as all the others together.
	fedForfeits, fedRatio = 20, 4
)

// earlyResignations finds a giver who gives up at once against the receiver, by whatever
// means, far more often than against others.
func (s Suspect) earlyResignations(giver, receiver baseline) (Finding, bool) {
	limit := earlyMoves(slices.Concat(giver, receiver, baseline{{meetings: s.evidence}}))
	gaveUp := func(m Meeting, side int) bool { return m.Forfeited && int(m.Loser) == side && int(m.Moves) <= limit }
	early := s.matchesWhere(func(m Meeting) bool { return gaveUp(m, s.side) })
	if len(early) < minForfeits {
		return Finding{}, false
	}
	others := 0
	for _, r := range giver {
		for _, meeting := range r.meetings {
			if gaveUp(meeting, r.side) {
				others++
			}
		}
	}
	expected := beliefFrom(float64(others)+priorForfeits, float64(giver.matches()-others)+priorOtherMatches, forfeitSpread)
	singledOut := expected.atLeast(len(early), len(s.evidence)) < unlikely
	fed := len(early) >= max(fedForfeits, fedRatio*others)
	if !singledOut && !fed {
		return Finding{}, false
	}
	elsewhere := fmt.Sprintf("%d of %d against others", others, giver.matches())
	if giver.matches() == 0 {
		elsewhere = "has met nobody else"
	}
	return Finding{
		Kind: EarlyResignations, Matches: early,
		Summary: fmt.Sprintf("The giver forfeited %d of their last %d matches by move %d, and %s.", len(early), len(s.evidence), limit, elsewhere),
		Figures: map[string]float64{
			"matches": float64(len(s.evidence)), "earlyForfeits": float64(len(early)), "earlyMoves": float64(limit),
			"otherMatches": float64(giver.matches()), "otherEarlyForfeits": float64(others),
		},
	}, true
}

// earlyMoves is the most moves that a player may have made for a forfeit to be early.
func earlyMoves(known baseline) int {
	var moves, playedOut int
	for _, r := range known {
		for _, meeting := range r.meetings {
			if !meeting.Forfeited {
				moves += int(meeting.Moves)
				playedOut++
			}
		}
	}
	if playedOut < minRecord {
		return defaultEarlyMoves
	}
	return max(1, moves/playedOut/earlyFraction)
}
