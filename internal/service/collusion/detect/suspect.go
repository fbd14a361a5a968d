package detect

import "slices"

// Kind is a way to collude.
type Kind string

// The kinds of finding.
const (
	OneSided          Kind = "one_sided"
	EarlyResignations Kind = "early_resignations"
	ChipDumping       Kind = "chip_dumping"
	Bets              Kind = "bets"
)

// Finding is one sign of collusion.
type Finding struct {
	Kind Kind
	// Summary states the figures in a sentence. It names no player.
	Summary string
	Figures map[string]float64
	// Matches holds the numbers of the matches that show it, the oldest first.
	Matches []int64
}

// Field returns the pairs that a player is in, in the game that is being judged.
type Field func(playerID string) []Pair

// Suspect is one side of a pair, taken as the giver.
type Suspect struct {
	pair *Pair
	side int
	// evidence holds the recent meetings that no decision has covered.
	evidence []Meeting
}

// Suspects returns the sides that lose or forfeit often enough to be worth judging. It is
// cheap, and needs nothing but the pair.
func (p *Pair) Suspects() (suspects []Suspect) {
	for side, state := range p.Sides {
		first := slices.IndexFunc(p.Recent, func(m Meeting) bool { return m.Number > state.Decided })
		if first < 0 || p.Matches < state.QuietUntil {
			continue
		}
		s := Suspect{p, side, p.Recent[first:]}
		if s.isLopsided() || s.MayDump() || len(s.matchesWhere(s.forfeited)) >= minForfeits {
			suspects = append(suspects, s)
		}
	}
	return suspects
}

// Giver is the id of the player who may be losing on purpose.
func (s Suspect) Giver() string { return s.pair.Players[s.side] }

// Receiver is the id of the player who gains by it.
func (s Suspect) Receiver() string { return s.pair.Players[1-s.side] }

// Decided is the number of the last match that a decision on the suspect has covered.
func (s Suspect) Decided() int64 { return s.pair.Sides[s.side].Decided }

// Judge looks for the signs that results alone can show.
func (s Suspect) Judge(field Field) (Finding, bool) {
	giver, receiver := s.elsewhere(field, s.Giver()), s.elsewhere(field, s.Receiver())
	if finding, ok := s.earlyResignations(giver, receiver); ok {
		return finding, true
	}
	if !s.isLopsided() {
		return Finding{}, false
	}
	if giver.matches() < minRecord {
		return s.feeder(field, receiver)
	}
	return s.oneSided(field, giver, receiver)
}

func (s Suspect) lost(m Meeting) bool      { return int(m.Loser) == s.side }
func (s Suspect) forfeited(m Meeting) bool { return s.lost(m) && m.Forfeited }

func (s Suspect) matchesWhere(test func(Meeting) bool) (numbers []int64) {
	for _, meeting := range s.evidence {
		if test(meeting) {
			numbers = append(numbers, meeting.Number)
		}
	}
	return numbers
}

// conceded is the receiver's points in the evidence.
func (s Suspect) conceded() float64 { return pointsOf(s.evidence, 1-s.side) }

// concedes reports whether there are enough matches, and the receiver has that share of their points.
func (s Suspect) concedes(share float64, matches int) bool {
	return len(s.evidence) >= matches && s.conceded() >= share*float64(len(s.evidence))
}

// pointsOf counts 1 for each meeting that a side won, and a half for each that was level.
func pointsOf(meetings []Meeting, side int) (points float64) {
	for _, meeting := range meetings {
		if meeting.Loser == level {
			points += 0.5
		} else if int(meeting.Loser) != side {
			points++
		}
	}
	return points
}
