package contest

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/wsproto"
)

func TestAMatchIsScoredByPlaceOrBySide(t *testing.T) {
	landlord, farmer, bidder := wsproto.Side{Role: "landlord"}, wsproto.Side{Role: "farmer"}, wsproto.Side{Role: "bidder"}
	teams := []wsproto.Side{landlord, farmer, farmer}
	for name, c := range map[string]struct {
		result wsproto.MatchResult
		scores []float64
	}{
		"a draw of two":    {wsproto.MatchResult{Scores: []int{3, 1}}, []float64{0.5, 0.5}},
		"places":           {wsproto.MatchResult{WinnerSeats: []int{1}, Scores: []int{2, 9, 1}}, []float64{0.5, 1, 0}},
		"a forfeit":        {wsproto.MatchResult{WinnerSeats: []int{1}, ForfeitedSeats: []int{0}, Scores: []int{9, 2, 1}}, []float64{0, 1, 0.5}},
		"farmers win":      {wsproto.MatchResult{WinnerSeats: []int{1, 2}, Scores: []int{-2, 1, 1}, Sides: teams}, []float64{0, 1, 1}},
		"the landlord":     {wsproto.MatchResult{WinnerSeats: []int{0}, Scores: []int{2, -1, -1}, Sides: teams}, []float64{1, 0, 0}},
		"before the teams": {wsproto.MatchResult{Scores: []int{0, 0, 0}, Sides: []wsproto.Side{bidder, bidder, bidder}}, []float64{0.5, 0.5, 0.5}},
		"alone":            {wsproto.MatchResult{Scores: []int{7}}, []float64{0.5}},
	} {
		for seat, score := range c.scores {
			assert.Equal(t, score, OutcomeOf(c.result).Score(seat), "%s, seat %d", name, seat)
		}
	}
	farmersWin := OutcomeOf(wsproto.MatchResult{WinnerSeats: []int{1, 2}, Scores: []int{-2, 1, 1}, Sides: teams})
	assert.Equal(t, []Duel{{7, 8, 0, 0.5}, {7, 9, 0, 0.5}}, farmersWin.Duels([]int{7, 8, 9}))
}

func repeated(count int, total, matches float64) []Observation {
	return slices.Repeat([]Observation{{total, matches}}, count)
}

func TestShareIsWilsonsIntervalForWinsAndLosses(t *testing.T) {
	share := Share(slices.Concat(repeated(75, 1, 1), repeated(25, 0, 1)))
	assert.InDeltaSlice(t, []float64{0.75, 0.6570, 0.8245}, []float64{share.Value, share.Low, share.High}, 1e-4)
	perfect := Share(repeated(10, 1, 1))
	assert.InDelta(t, 166.2, Elo(perfect.Low), 0.1)
	assert.True(t, math.IsInf(Elo(perfect.High), 1))
}

// The expected values here and in the next test are those of fastchess's tests.
func TestEloOfPairsAgreesWithFastchess(t *testing.T) {
	var pairs []Observation
	for i, count := range (Pentanomial{34, 54, 63, 64, 75}) {
		pairs = append(pairs, repeated(count, float64(i)/2, 2)...)
	}
	share := Share(pairs)
	assert.InDelta(t, 55.58, Elo(share.Value), 0.01)
	assert.InEpsilon(t, 27.65, (Elo(share.High)-Elo(share.Low))/2, 0.01)
}

func TestLLRAgreesWithFastchess(t *testing.T) {
	for _, c := range []struct {
		counts  Pentanomial
		test    SPRT
		llr     float64
		verdict Verdict
	}{
		{Pentanomial{365, 16618, 36229, 16974, 390}, SPRT{0, 2, true}, 2.25, Undecided},
		{Pentanomial{127, 4883, 10712, 5150, 104}, SPRT{-1.75, 0.25, true}, 3.01, H1},
		{Pentanomial{0, 0, 0, 0, 5550}, SPRT{0, 5, true}, 111.82, H1},
		{Pentanomial{223, 9863, 21279, 10037, 246}, SPRT{0.5, 2.5, false}, -3.07, H0},
		{Pentanomial{871, 26175, 55983, 26678, 821}, SPRT{0, 2, false}, -4.98, H0},
	} {
		llr := c.test.LLR(c.counts)
		assert.InEpsilon(t, c.llr, llr, 0.01, "%v", c.counts)
		assert.Equal(t, c.verdict, c.test.Verdict(llr))
	}
}

// The expected values are from maximising the same likelihoods with SciPy's SLSQP.
func TestLLRHoldsForLargeLeadsInNormalizedElo(t *testing.T) {
	for _, c := range []struct {
		counts          Pentanomial
		elo0, elo1, llr float64
	}{
		{Pentanomial{0, 0, 0, 0, 10}, 5, 300, 5.528},
		{Pentanomial{0, 0, 1, 6, 20}, 300, 1000, 1.739},
		{Pentanomial{3, 5, 9, 5, 3}, -100, 600, -33.468},
		{Pentanomial{0, 0, 0, 10, 0}, 50, 1000, 2.752},
		{Pentanomial{0, 1, 30, 1, 0}, 5, 220, -15.957},
	} {
		assert.InDelta(t, c.llr, SPRT{c.elo0, c.elo1, true}.LLR(c.counts), 0.002, "%+v", c)
		slices.Reverse(c.counts[:])
		assert.InDelta(t, -c.llr, SPRT{-c.elo1, -c.elo0, true}.LLR(c.counts), 0.002, "%+v, from the other side", c)
	}
}

func TestOnePairDecidesNothing(t *testing.T) {
	for _, test := range []SPRT{{0, 5, false}, {0, 5, true}, {-200, 200, false}, {-200, 200, true}} {
		for result := range 5 {
			var counts Pentanomial
			counts.Add(float64(result) / 2)
			assert.Less(t, math.Abs(test.LLR(counts)), 2.0, "%+v %v", test, counts)
		}
	}
}

func TestObservationsThatAgreeAreNotCertainty(t *testing.T) {
	assert.Equal(t, Estimate{0.5, 0, 1}, Share(nil))
	assert.Less(t, Share(repeated(1, 2, 2)).Low, 0.5)
	sweep, withADraw := Share(repeated(12, 2, 2)), Share(append(repeated(11, 2, 2), Observation{1.5, 2}))
	assert.Less(t, withADraw.Low, sweep.Low)
	// Ten level pairs are likely enough even if three in ten are won outright.
	assert.InDelta(t, 0.65, Share(repeated(10, 1, 2)).High, 0.01)
	assert.Equal(t, Estimate{3, math.Inf(-1), math.Inf(1)}, MeanScore(repeated(10, 6, 2)))
}

func TestMeanScoreHasStudentsInterval(t *testing.T) {
	var observations []Observation
	for _, score := range []float64{1, 2, 3, 4, 5, 6} {
		observations = append(observations, Observation{2 * score, 2})
	}
	mean := MeanScore(observations)
	assert.InDeltaSlice(t, []float64{3.5, 1.5367, 5.4633}, []float64{mean.Value, mean.Low, mean.High}, 0.005)
}

// playField has players of the given strengths meet at random, in one match for each observation.
func playField(random *rand.Rand, elos []float64, rounds int) (observations [][]Duel) {
	for range rounds {
		for pair := range slices.Chunk(random.Perm(len(elos)), 2) {
			duel := Duel{A: pair[0], B: pair[1], Weight: 1}
			if random.Float64() < ExpectedShare(elos[duel.A]-elos[duel.B]) {
				duel.Points = 1
			}
			observations = append(observations, []Duel{duel})
		}
	}
	return observations
}

func spreadElos(players int) (elos []float64) {
	for i := range players {
		elos = append(elos, 500*(float64(i)/float64(players-1)-0.5))
	}
	return elos
}

func TestRatingsHoldTheTruthAboutNineteenTimesInTwenty(t *testing.T) {
	for _, c := range []struct{ players, rounds, runs int }{{4, 60, 400}, {20, 20, 80}, {2000, 11, 1}} {
		random, elos, held := rand.New(rand.NewPCG(1, 2)), spreadElos(c.players), 0
		for range c.runs {
			for player, rating := range FitRatings(c.players, playField(random, elos, c.rounds)) {
				if rating.Low <= elos[player] && elos[player] <= rating.High {
					held++
				}
			}
		}
		assert.InDelta(t, 0.955, float64(held)/float64(c.players*c.runs), 0.025, "%+v", c)
	}
}

func TestRatingsAreFiniteForAllWinsAllLossesAndNoMatches(t *testing.T) {
	ratings := FitRatings(6, slices.Concat(
		slices.Repeat([][]Duel{{{0, 1, 1, 1}}, {{1, 2, 1, 1}}}, 5000),
		slices.Repeat([][]Duel{{{3, 4, 0.5, 1}}}, 5000),
	))
	for player, r := range ratings {
		require.True(t, -5000 < r.Low && r.Low < r.Value && r.Value < r.High && r.High < 5000, "%+v", r)
		assert.Equal(t, []int{0, 0, 0, 3, 3, 5}[player], r.Group)
	}
	assert.Greater(t, ratings[0].Low, ratings[1].Value)
	assert.Less(t, ratings[2].High, ratings[1].Value)
	assert.Greater(t, ratings[3].High, 200.0, "nothing says how its group compares with the other")
	assert.Empty(t, FitRatings(0, nil))
}

func TestMatchesOfOneObservationAddNoConfidenceIfTheyGoTogether(t *testing.T) {
	single := playField(rand.New(rand.NewPCG(1, 2)), spreadElos(4), 100)
	var doubled [][]Duel
	for _, duels := range single {
		doubled = append(doubled, slices.Repeat(duels, 2))
	}
	a, b := FitRatings(4, single)[1], FitRatings(4, doubled)[1]
	assert.InEpsilon(t, a.High-a.Low, b.High-b.Low, 0.03)
}

func BenchmarkFitRatingsOf2000Players(b *testing.B) {
	observations := playField(rand.New(rand.NewPCG(1, 2)), spreadElos(2000), 11)
	for b.Loop() {
		FitRatings(2000, observations)
	}
}

func TestShareHoldsTheTruthNineteenTimesInTwenty(t *testing.T) {
	const runs = 2000
	random := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		pairs        int
		wins, losses float64
	}{{50, 0.45, 0.45}, {50, 0.5, 0.2}, {30, 0.1, 0.05}, {20, 0.9, 0.03}, {5, 0.3, 0.3}} {
		truth, held := (1+c.wins-c.losses)/2, 0
		for range runs {
			pairs := repeated(c.pairs, 0, 2)
			for i := range 2 * c.pairs {
				luck := random.Float64()
				if luck < c.wins {
					pairs[i/2].Total++
				} else if luck < 1-c.losses {
					pairs[i/2].Total += 0.5
				}
			}
			if share := Share(pairs); share.Low <= truth && truth <= share.High {
				held++
			}
		}
		assert.Greater(t, float64(held)/runs, 0.935, "%+v", c)
		if c.pairs >= 50 {
			assert.Less(t, float64(held)/runs, 0.965, "%+v", c)
		}
	}
}

var sprtRuns = flag.Int("sprt-runs", 400, "how many sequential tests are simulated for each hypothesis")

func TestSequentialTestErrsAboutOneTimeInTwenty(t *testing.T) {
	const draws, lead = 0.13, 70
	random, test := rand.New(rand.NewPCG(1, 2)), SPRT{Elo1: lead}
	for truth, elo := range []float64{0, lead} {
		// The first seat has an advantage, as it does in tic-tac-toe.
		play := func(advantage float64) float64 {
			wins, luck := ExpectedShare(elo)+advantage-draws/2, random.Float64()
			if luck < wins {
				return 1
			}
			if luck < wins+draws {
				return 0.5
			}
			return 0
		}
		wrong := 0
		for range *sprtRuns {
			var counts Pentanomial
			verdict := Undecided
			for verdict == Undecided {
				counts.Add(play(0.15) + play(-0.15))
				verdict = test.Verdict(test.LLR(counts))
			}
			if verdict != []Verdict{H0, H1}[truth] {
				wrong++
			}
		}
		runs := float64(*sprtRuns)
		t.Logf("a lead of %g: wrong in %.2f%% of runs", elo, 100*float64(wrong)/runs)
		assert.Less(t, float64(wrong), 0.05*runs+2*math.Sqrt(0.05*0.95*runs))
	}
}
