package detect

import (
	"fmt"
	"slices"
)

const (
	holdem = "texas_holdem"
	// Luck and the other seats blur the results of hold'em, so less than a lopsided score is
	// reason to read the hands.
	dumpingShare, dumpingMatches = 0.65, 10
	// sampleMatches is how many matches are read of the pair, and how many of the giver against others.
	sampleMatches = 25

	minGifts = 8
	// minOtherSpots is the fewest spots against others that tell a reckless style from a gift.
	minOtherSpots = 10
	// A player is credited with this many gifts and other spots.
	priorGifts, priorOtherSpots = 1, 3
	// giftSpread allows for the opponent's style, which decides what spots arise.
	giftSpread = 0.6
)

var giftWords = [giftKinds]string{
	foldsLargeStake:  "folded to the receiver with a quarter of its chips in the pot",
	callsWithNothing: "met a large bet of the receiver while holding nothing",
	betsWithNothing:  "made a large bet into the receiver while holding nothing",
}

// MayDump reports whether the results are reason enough to read the pair's hands.
func (s Suspect) MayDump() bool {
	return s.pair.GameID == holdem && s.concedes(dumpingShare, dumpingMatches)
}

// HandsAreDue reports whether the pair has played enough for its hands to be read again.
// Reading opens archives, so it gets rarer, down to once in a window.
func (p *Pair) HandsAreDue() bool { return p.Matches >= p.HandsRead+min(p.HandsRead/2, Window) }

// Sample returns the numbers of the matches whose hands [Suspect.JudgeHands] needs.
func (s Suspect) Sample(field Field) (numbers []int64) {
	for _, meeting := range s.evidence[max(0, len(s.evidence)-sampleMatches):] {
		numbers = append(numbers, meeting.Number)
	}
	numbers = append(numbers, s.elsewhere(field, s.Giver()).latest(sampleMatches).numbers()...)
	slices.Sort(numbers)
	return slices.Compact(numbers)
}

// giftCount sums a giver's spots of one kind.
type giftCount struct {
	spots, gifts, chips int
	matches             []int64
}

// JudgeHands finds a giver who hands chips to the receiver in spots where it gives none to
// others. It takes the [Spots] of matches by their numbers.
func (s Suspect) JudgeHands(matches map[int64][]Spot) (Finding, bool) {
	for kind := range giftKinds {
		own, others := s.countGifts(matches, kind)
		if kind == callsWithNothing && others.spots < minOtherSpots {
			_, others = s.countGifts(matches, callsAnyBet)
		}
		// No style of play builds large pots only to fold them, so that needs no comparison.
		hasBaseline := kind == foldsLargeStake || others.spots >= minOtherSpots
		if !hasBaseline || own.gifts < minGifts || own.chips <= 0 {
			continue
		}
		expected := beliefFrom(float64(others.gifts+priorGifts), float64(others.spots-others.gifts+priorOtherSpots), giftSpread)
		if expected.atLeast(own.gifts, own.spots) >= unlikely {
			continue
		}
		slices.Sort(own.matches)
		return Finding{
			Kind: ChipDumping, Matches: slices.Compact(own.matches),
			Summary: fmt.Sprintf("The giver %s in %d of %d such hands, which cost it %d chips. Against others it did so in %d of %d.",
				giftWords[kind], own.gifts, own.spots, own.chips, others.gifts, others.spots),
			Figures: map[string]float64{
				"hands": float64(own.spots), "gifts": float64(own.gifts), "chips": float64(own.chips),
				"otherHands": float64(others.spots), "otherGifts": float64(others.gifts),
			},
		}, true
	}
	return Finding{}, false
}

func (s Suspect) countGifts(matches map[int64][]Spot, kind gift) (own, others giftCount) {
	for number, spots := range matches {
		for _, spot := range spots {
			if spot.player != s.Giver() || spot.gift != kind {
				continue
			}
			if spot.opponent != s.Receiver() {
				others.add(number, spot)
			} else if number >= s.evidence[0].Number {
				own.add(number, spot)
			}
		}
	}
	return own, others
}

func (c *giftCount) add(match int64, spot Spot) {
	c.spots++
	if spot.given {
		c.gifts++
		c.chips += spot.lost
		c.matches = append(c.matches, match)
	}
}
