package detect

import (
	"fmt"
	"math"
	"slices"
)

const (
	// A pair is lopsided if one side has this share of the points, in this many matches or more.
	lopsidedShare, lopsidedMatches = 0.85, 20
	// minRecord is the fewest results that say anything about a player.
	minRecord = 10
	// A player who scores dominantShare against the field is expected to beat a stranger always.
	dominantShare = 0.8
)

func (s Suspect) isLopsided() bool { return s.concedes(lopsidedShare, lopsidedMatches) }

// oneSided finds a score that the two players' results against others do not explain.
func (s Suspect) oneSided(field Field, giver, receiver baseline) (Finding, bool) {
	if s.repeatsOneGame() && !s.seekEachOther(field) {
		return Finding{}, false
	}
	lead, ok := estimateLead(receiver, giver)
	if !ok || lead.atLeast(int(s.conceded()), len(s.evidence)) >= unlikely {
		return Finding{}, false
	}
	expected := math.Round(lead.rate() * float64(len(s.evidence)))
	finding := s.lopsidedFinding(fmt.Sprintf("Their results against others suggest %g.", expected))
	finding.Figures["expectedPoints"], finding.Figures["otherMatches"] = expected, float64(giver.matches())
	return finding, true
}

// repeatsOneGame reports whether the evidence is one game from each seating, as it is between two
// bots without randomness. Either may then win them all, whichever is the stronger.
func (s Suspect) repeatsOneGame() bool {
	counts := make(map[uint16]int)
	for _, meeting := range s.evidence {
		counts[meeting.Shape]++
	}
	var first, second int
	for _, count := range counts {
		first, second = max(first, count), max(second, min(first, count))
	}
	// Now and then a timeout or a new version breaks the pattern.
	return float64(first+second) >= lopsidedShare*float64(len(s.evidence))
}

// seekEachOther reports whether the giver has met the receiver over twice as often as anybody else.
func (s Suspect) seekEachOther(field Field) bool {
	return !slices.ContainsFunc(field(s.Giver()), func(p Pair) bool { return p.Key != s.pair.Key && 2*p.Matches >= s.pair.Matches })
}

// feeder judges a giver who has met hardly anybody else, and so may simply be weak. It is a
// feeder if the receiver is not strong, or has another like it. Two players who have met only
// each other are left alone: nothing tells them from a strong bot and a weak one.
func (s Suspect) feeder(field Field, receiver baseline) (Finding, bool) {
	feeders := 0
	for _, pair := range field(s.Receiver()) {
		other := Suspect{&pair, 1 - slices.Index(pair.Players[:], s.Receiver()), pair.Recent}
		if pair.Key != s.pair.Key && other.isLopsided() && other.elsewhere(field, other.Giver()).matches() < minRecord {
			feeders++
		}
	}
	points, matches := receiver.points(), receiver.matches()
	var finding Finding
	switch {
	case feeders > 0:
		finding = s.lopsidedFinding(fmt.Sprintf("The giver is one of %d who lose to it and meet hardly anybody else.", feeders+1))
	case matches >= minRecord && points < dominantShare*float64(matches):
		finding = s.lopsidedFinding(fmt.Sprintf("It scored %g of %d against others, and the giver meets hardly anybody else.", points, matches))
	default:
		return Finding{}, false
	}
	finding.Figures["feeders"] = float64(feeders + 1)
	finding.Figures["receiverOtherPoints"], finding.Figures["receiverOtherMatches"] = points, float64(matches)
	return finding, true
}

func (s Suspect) lopsidedFinding(why string) Finding {
	return Finding{
		Kind: OneSided, Matches: s.matchesWhere(s.lost),
		Summary: fmt.Sprintf("The receiver scored %g in their last %d matches. %s", s.conceded(), len(s.evidence), why),
		Figures: map[string]float64{"matches": float64(len(s.evidence)), "points": s.conceded()},
	}
}
