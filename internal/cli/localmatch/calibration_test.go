package localmatch

import (
	"encoding/json"
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/cli/matchreport"
	"github.com/parlor/parlor/internal/contest"
)

// These tests count how often whole runs are wrong. docs/matches.md gives their figures
// for -runs 400.
var runs = flag.Int("runs", 12, "how many seeded runs each calibration plays")

// countRuns plays a run with each seed, and returns how many pass each of the checks.
func countRuns(s *setup, checks ...func(*matchreport.Report) bool) []int {
	counts := make([]int, len(checks))
	for seed := range *runs {
		s.seed = uint64(seed)
		report := s.play()
		for i, check := range checks {
			if check(report) {
				counts[i]++
			}
		}
	}
	return counts
}

// slack is 2.75 standard deviations of a count of one run in twenty. For 400 runs that is 3%.
func slack() float64 { return 2.75 * math.Sqrt(float64(*runs)*0.05*0.95) }

func assertNineteenInTwenty(t *testing.T, what string, held int) {
	t.Logf("%s: held in %d of %d runs", what, held, *runs)
	assert.InDelta(t, 0.95*float64(*runs), held, slack(), what)
}

func eloHoldsZero(r *matchreport.Report) bool { return r.Bots[0].EloLow <= 0 && 0 <= r.Bots[0].EloHigh }

func TestIntervalOfEqualBotsHoldsZeroInABoardGame(t *testing.T) {
	held := countRuns(newSetup(t, "tic_tac_toe", 100, "random", "random"), eloHoldsZero)
	assertNineteenInTwenty(t, "Elo", held[0])
}

func TestIntervalOfEqualBotsHoldsZeroAmongThree(t *testing.T) {
	held := countRuns(newSetup(t, "tic_tac_toe", 90, "random", "random", "random"), eloHoldsZero)
	assertNineteenInTwenty(t, "Elo", held[0])
}

func TestIntervalsOfEqualBotsHoldZeroInHoldem(t *testing.T) {
	s := newSetup(t, "texas_holdem", 60, "random", "random").with("hands", "3").with("resetStacks", "true")
	held := countRuns(s, eloHoldsZero, func(r *matchreport.Report) bool { return r.Bots[0].MeanScoreLow <= 0 && 0 <= r.Bots[0].MeanScoreHigh })
	assertNineteenInTwenty(t, "Elo", held[0])
	assertNineteenInTwenty(t, "mean score", held[1])
}

const centre = 4

// takeCentre plays the centre of a tic-tac-toe board if it is free, and otherwise at random.
func takeCentre(prompt engine.Prompt, random *rand.Rand) (json.RawMessage, error) {
	type action struct {
		Position int `json:"position"`
	}
	var legal []action
	if err := json.Unmarshal(prompt.Legal, &legal); err != nil {
		return nil, err
	}
	if slices.Contains(legal, action{centre}) {
		return json.Marshal(action{centre})
	}
	return json.Marshal(legal[random.IntN(len(legal))])
}

// exactShare is what takeCentre can expect against a random bot, given the cells that each holds as bits.
func exactShare(own, theirs int, isOwnTurn bool) float64 {
	for _, line := range [...]int{0o007, 0o070, 0o700, 0o111, 0o222, 0o444, 0o421, 0o124} {
		if own&line == line {
			return 1
		}
		if theirs&line == line {
			return 0
		}
	}
	free := 0o777 &^ (own | theirs)
	if free == 0 {
		return 0.5
	}
	if isOwnTurn && free&(1<<centre) != 0 {
		free = 1 << centre
	}
	var total, choices float64
	for cell := 1; cell <= free; cell <<= 1 {
		switch {
		case free&cell == 0:
			continue
		case isOwnTurn:
			total += exactShare(own|cell, theirs, false)
		default:
			total += exactShare(own, theirs|cell, true)
		}
		choices++
	}
	return total / choices
}

func TestSequentialTestIsWrongAboutOneTimeInTwenty(t *testing.T) {
	lead := contest.Elo((exactShare(0, 0, true) + exactShare(0, 0, false)) / 2)
	for truth, first := range map[contest.Verdict]string{contest.H0: "random", contest.H1: "strong"} {
		s := newSetup(t, "tic_tac_toe", math.MaxInt, first, "random").withStrong(takeCentre)
		s.test = &contest.SPRT{Elo1: lead}
		matches := 0
		wrong := countRuns(s, func(r *matchreport.Report) bool {
			matches += r.Matches
			return r.SPRT.Verdict == nil || *r.SPRT.Verdict != truth
		})[0]
		t.Logf("0 against %.1f Elo, where %s is true: wrong in %d of %d runs, of %d matches on average", lead, truth, wrong, *runs, matches / *runs)
		assert.LessOrEqual(t, float64(wrong), 0.05*float64(*runs)+slack())
	}
}
