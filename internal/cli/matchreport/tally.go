package matchreport

import (
	"cmp"
	"maps"
	"slices"

	"github.com/parlor/parlor/internal/cli/bot"
	"github.com/parlor/parlor/internal/contest"
)

// Terms are what a report says of a run beside its matches. Run folders store them.
type Terms struct {
	GameID string `json:"gameId"`
	Seed   uint64 `json:"seed"`
	// Bots holds names, which all differ.
	Bots []string `json:"bots"`
	// Stages is that of the schedule, and is empty unless bots joined the run late.
	Stages []contest.Stage `json:"stages,omitempty"`
	// HasSecrets is that of the game. It marks a card game.
	HasSecrets bool `json:"hasSecrets,omitempty"`
	// HasOpenings reports that matches have varied starts.
	HasOpenings bool `json:"hasOpenings,omitempty"`
	// SPRT is nil unless the run is a sequential test. It then has two bots and two seats.
	SPRT *contest.SPRT `json:"sprt,omitempty"`
}

// Tally collects the matches of a run. It is not safe for concurrent use.
type Tally struct {
	Terms
	// Models is what each language model has used so far, by the bot's name.
	Models map[string]bot.Usage

	matches map[int]Match
	test    sequentialTest
}

// NewTally returns a tally with no matches.
func NewTally(terms Terms) *Tally {
	return &Tally{Terms: terms, matches: make(map[int]Match), test: sequentialTest{seen: make(map[string]bool)}}
}

// Add counts a match. Matches may come in any order.
func (t *Tally) Add(m Match) {
	t.matches[m.Number] = m
	if t.SPRT != nil {
		t.advanceTest()
	}
}

// Has reports whether the match with that number has been added.
func (t *Tally) Has(number int) bool {
	_, ok := t.matches[number]
	return ok
}

// Count returns the number of matches.
func (t *Tally) Count() int { return len(t.matches) }

// LastNumber returns the highest number of a match, or 0.
func (t *Tally) LastNumber() (last int) {
	for number := range t.matches {
		last = max(last, number)
	}
	return last
}

// Matches returns the matches by number.
func (t *Tally) Matches() []Match {
	return slices.SortedFunc(maps.Values(t.matches), func(a, b Match) int { return cmp.Compare(a.Number, b.Number) })
}

// IsTestOver reports whether a sequential test has decided, or never will.
func (t *Tally) IsTestOver() bool {
	return t.test.verdict != contest.Undecided || t.test.isStalled()
}

// maxRepeatedPairs is how many pairs in a row may bring no new game before a test gives up.
const maxRepeatedPairs = 50

type sequentialTest struct {
	// taken is how many matches the test has looked at, and repeated how many of the
	// latest pairs held no new game.
	taken, repeated int
	seen            map[string]bool // fingerprints
	counts          contest.Pentanomial
	llr             float64
	verdict         contest.Verdict
}

func (s *sequentialTest) isStalled() bool { return s.repeated >= maxRepeatedPairs }

// advanceTest takes pairs in the order of the schedule. Taking them as they end would
// favour short games, and make the verdict depend on how many are played at once.
func (t *Tally) advanceTest() {
	test := &t.test
	for !t.IsTestOver() && t.Has(test.taken+1) && t.Has(test.taken+2) {
		points, isNew := 0.0, false
		for range 2 {
			test.taken++
			m := t.matches[test.taken]
			points += contest.OutcomeOf(m.result()).Score(slices.Index(m.Bots, 0))
			isNew = isNew || !test.seen[m.Fingerprint]
			test.seen[m.Fingerprint] = true
		}
		if !isNew {
			test.repeated++
			continue
		}
		test.repeated = 0
		test.counts.Add(points)
		test.llr = t.SPRT.LLR(test.counts)
		test.verdict = t.SPRT.Verdict(test.llr)
	}
}

// sample is matches that count as one observation: a set, and any sets that only repeat it.
type sample []Match

// samplesOf groups matches into independent samples, and counts the distinct games. A
// set with no new game joins the sample that it repeats. So it still weighs in a mean,
// but does not make the mean more certain.
func samplesOf(matches []Match) (samples []sample, distinctGames int) {
	sets := make(map[int]sample)
	for _, m := range matches {
		sets[m.Set] = append(sets[m.Set], m)
	}
	firstSeenIn := make(map[string]int) // an index of samples, by fingerprint
	for _, number := range slices.Sorted(maps.Keys(sets)) {
		set, known := sets[number], len(firstSeenIn)
		repeats := 0
		for _, m := range set {
			if _, ok := firstSeenIn[m.Fingerprint]; !ok {
				firstSeenIn[m.Fingerprint] = len(samples)
			}
			repeats = max(repeats, firstSeenIn[m.Fingerprint])
		}
		if len(firstSeenIn) > known {
			samples = append(samples, set)
		} else {
			samples[repeats] = append(samples[repeats], set...)
		}
	}
	return samples, len(firstSeenIn)
}
