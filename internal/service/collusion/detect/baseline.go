package detect

import "slices"

// minBaseline is how many results against others are compared with, if a player has that many.
const minBaseline = 60

// baseline is a player's results outside the pair that is being judged.
type baseline []rivalry

// rivalry is a player's meetings with one opponent.
type rivalry struct {
	opponent       string
	opponentRating int
	side           int
	meetings       []Meeting
}

// elsewhere returns a player's baseline. Bots are improved and bots break, so it goes back no
// further than the evidence, unless it would then be too short.
func (s Suspect) elsewhere(field Field, playerID string) baseline {
	var all baseline
	for _, pair := range field(playerID) {
		if pair.Key != s.pair.Key {
			side := slices.Index(pair.Players[:], playerID)
			all = append(all, rivalry{pair.Players[1-side], pair.Sides[1-side].Rating, side, pair.Recent})
		}
	}
	if concurrent := all.since(s.evidence[0].Number); concurrent.matches() >= minBaseline {
		return concurrent
	}
	return all.latest(minBaseline)
}

// since keeps the meetings from a match onwards.
func (b baseline) since(number int64) (kept baseline) {
	for _, r := range b {
		if first := slices.IndexFunc(r.meetings, func(m Meeting) bool { return m.Number >= number }); first >= 0 {
			r.meetings = r.meetings[first:]
			kept = append(kept, r)
		}
	}
	return kept
}

// latest keeps about so many meetings. Those of one match stay together.
func (b baseline) latest(count int) baseline {
	numbers := b.numbers()
	if len(numbers) <= count {
		return b
	}
	slices.Sort(numbers)
	return b.since(numbers[len(numbers)-count])
}

func (b baseline) numbers() (numbers []int64) {
	for _, r := range b {
		for _, meeting := range r.meetings {
			numbers = append(numbers, meeting.Number)
		}
	}
	return numbers
}

func (b baseline) matches() (count int) {
	for _, r := range b {
		count += len(r.meetings)
	}
	return count
}

func (b baseline) points() (points float64) {
	for _, r := range b {
		points += pointsOf(r.meetings, r.side)
	}
	return points
}
