package contest_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/contest"
)

// roundTally counts what rounds give each player.
type roundTally struct {
	byes       []int
	seats, met [][]int
}

// tallyRounds also checks that every round has each player once.
func tallyRounds(t *testing.T, players, seats int, rounds []contest.Round) roundTally {
	tally := roundTally{byes: make([]int, players)}
	for range players {
		tally.seats, tally.met = append(tally.seats, make([]int, seats)), append(tally.met, make([]int, players))
	}
	for _, round := range rounds {
		present := slices.Concat(slices.Concat(round.Tables...), round.Byes)
		slices.Sort(present)
		if len(present) != players || len(slices.Compact(present)) != players || len(round.Tables)*seats+len(round.Byes) != players {
			t.Fatalf("%d players: the round %v does not have each once", players, round)
		}
		for _, player := range round.Byes {
			tally.byes[player]++
		}
		for _, table := range round.Tables {
			for seat, player := range table {
				tally.seats[player][seat]++
				for _, other := range table {
					tally.met[player][other]++
				}
			}
		}
	}
	return tally
}

// meetings returns how often the rarest and the commonest pair met.
func (r roundTally) meetings() (least, most int) {
	var counts []int
	for player, met := range r.met {
		counts = append(counts, met[:player]...)
	}
	return slices.Min(counts), slices.Max(counts)
}

// seatGap is the most that any player had one seat more often than another.
func (r roundTally) seatGap() (gap int) {
	for _, counts := range r.seats {
		gap = max(gap, slices.Max(counts)-slices.Min(counts))
	}
	return gap
}

func TestARoundRobinOfTwoSeatsHasEachPairMeetOnceACycleAndSwapSeats(t *testing.T) {
	for players := 2; players <= 64; players++ {
		first, both := contest.RoundRobin(players, 2, 1), contest.RoundRobin(players, 2, 2)
		require.Len(t, first, players-1+players%2)
		require.Equal(t, first, both[:len(first)])
		tally := tallyRounds(t, players, 2, first)
		least, most := tally.meetings()
		require.Equal(t, [3]int{1, 1, 1 - players%2}, [3]int{least, most, tally.seatGap()}, "%d players", players)
		require.Equal(t, slices.Repeat([]int{players % 2}, players), tally.byes)
		for i, round := range both[len(first):] {
			for j, table := range round.Tables {
				if swapped := first[i].Tables[j]; table[0] != swapped[1] || table[1] != swapped[0] {
					t.Fatalf("%d players: %v follows %v", players, table, swapped)
				}
			}
		}
	}
}

func TestTheRoundRobinOfTwoSeatsIsTheOneThatStoredLeaguesHave(t *testing.T) {
	assert.Equal(t, "[{[[0 1] [2 3]] []} {[[2 0] [3 1]] []} {[[0 3] [1 2]] []}]", fmt.Sprint(contest.RoundRobin(4, 2, 1)))
	assert.Equal(t, "[{[[1 2]] [0]} {[[2 0]] [1]} {[[0 1]] [2]}]", fmt.Sprint(contest.RoundRobin(3, 2, 1)))
}

func TestARoundRobinOfMoreSeatsIsEvenInMatchesSeatsAndMeetings(t *testing.T) {
	for seats := 3; seats <= 6; seats++ {
		for players := seats; players <= 64; players++ {
			cycles := 1 + players%3
			tally := tallyRounds(t, players, seats, contest.RoundRobin(players, seats, cycles))
			least, most := tally.meetings()
			assert.Equal(t, slices.Max(tally.byes), slices.Min(tally.byes), "%d players, %d seats", players, seats)
			assert.Zero(t, tally.seatGap(), "%d players, %d seats", players, seats)
			assert.Positive(t, least, "%d players, %d seats", players, seats)
			assert.LessOrEqual(t, most-least, 2, "%d players, %d seats", players, seats)
		}
	}
}

func TestTwoCyclesOfThreePlayersHaveEveryOrderOfSeats(t *testing.T) {
	orders := map[string]bool{}
	for _, round := range contest.RoundRobin(3, 3, 2) {
		orders[fmt.Sprint(round.Tables)] = true
	}
	assert.Len(t, orders, 6)
}

func newSwiss(players, seats int) *contest.Swiss {
	swiss := &contest.Swiss{Seats: seats, Scores: make([]int, players), Seed: uint64(players)}
	for player := range players {
		swiss.Field = append(swiss.Field, player)
	}
	return swiss
}

// playSwiss plays rounds in which the first seat wins with the given odds, and any other
// order of places, or a draw, is random.
func playSwiss(t testing.TB, swiss *contest.Swiss, rounds int, firstSeatWins float64) {
	random := rand.New(rand.NewPCG(swiss.Seed, uint64(len(swiss.Past))))
	for round := range rounds {
		swiss.RoundsAfter = rounds - 1 - round
		next, ok := swiss.Pair()
		require.True(t, ok, "%d players, round %d of %d", len(swiss.Field), round+1, rounds)
		swiss.Past = append(swiss.Past, next)
		for _, player := range next.Byes {
			swiss.Scores[player] += 3
		}
		for _, table := range next.Tables {
			switch {
			case random.Float64() < firstSeatWins:
				swiss.Scores[table[0]] += 3
			case random.IntN(4) == 0:
				swiss.Scores[table[0]]++
				swiss.Scores[table[1]]++
			default:
				for seat, beaten := range random.Perm(len(table)) {
					swiss.Scores[table[seat]] += 3 * beaten
				}
			}
		}
	}
}

func TestASwissOfTwoSeatsRepeatsNoPairingOrByeAndBalancesSeats(t *testing.T) {
	for players := 2; players <= 64; players++ {
		for _, firstSeatWins := range []float64{0, 1} {
			swiss := newSwiss(players, 2)
			playSwiss(t, swiss, min(players/2, 9), firstSeatWins)
			tally := tallyRounds(t, players, 2, swiss.Past)
			_, most := tally.meetings()
			assert.Equal(t, 1, most, "%d players", players)
			assert.LessOrEqual(t, slices.Max(tally.byes), 1, "%d players", players)
			assert.LessOrEqual(t, tally.seatGap(), 2, "%d players", players)
		}
	}
}

func TestASwissLastsUntilEverybodyHasMet(t *testing.T) {
	for seed := range uint64(120) {
		players := 2 + int(seed%12)
		swiss := newSwiss(players, 2)
		swiss.Seed = seed
		playSwiss(t, swiss, players-1+players%2, 0)
		least, most := tallyRounds(t, players, 2, swiss.Past).meetings()
		require.Equal(t, [2]int{1, 1}, [2]int{least, most})
		_, ok := swiss.Pair()
		require.False(t, ok)
	}
}

func TestASwissPairsEqualScoresAndGivesTheByeToTheLowest(t *testing.T) {
	swiss := newSwiss(8, 2)
	swiss.Scores = []int{3, 6, 0, 1, 6, 3, 1, 9}
	swiss.Field = swiss.Field[:7]
	round, ok := swiss.Pair()
	require.True(t, ok)
	for _, table := range round.Tables {
		slices.Sort(table)
	}
	assert.Equal(t, contest.Round{Tables: [][]int{{1, 4}, {0, 5}, {3, 6}}, Byes: []int{2}}, round)
}

func TestASwissOfMoreSeatsSpreadsByesSeatsAndMeetings(t *testing.T) {
	const rounds = 5
	for seats := 3; seats <= 6; seats++ {
		for players := seats; players <= 64; players++ {
			swiss := newSwiss(players, seats)
			playSwiss(t, swiss, rounds, 0)
			tally := tallyRounds(t, players, seats, swiss.Past)
			_, most := tally.meetings()
			fewestPossible := (rounds*(seats-1) + players - 2) / (players - 1)
			assert.LessOrEqual(t, slices.Max(tally.byes)-slices.Min(tally.byes), 1, "%d players, %d seats", players, seats)
			assert.LessOrEqual(t, tally.seatGap(), 3, "%d players, %d seats", players, seats)
			assert.LessOrEqual(t, most, fewestPossible+2, "%d players, %d seats", players, seats)
			if players >= 2*rounds*seats {
				assert.Equal(t, 1, most, "%d players, %d seats", players, seats)
			}
		}
	}
}

func TestAKnockoutGivesByesToTheBestSeedsAndKeepsThemApart(t *testing.T) {
	for players := 2; players <= 64; players++ {
		bracket := contest.NewBracket(players)
		first := bracket.Round()
		tallyRounds(t, players, 2, []contest.Round{first})
		for _, seed := range first.Byes {
			require.Less(t, seed, len(first.Byes))
		}
		rounds, matches := 0, 0
		for len(bracket) > 0 {
			var winners []int
			for _, tie := range bracket {
				require.Less(t, tie[0], len(bracket), "%d players: two of the best seeds meet early", players)
				require.True(t, tie[1] == contest.Nobody && rounds == 0 || tie[0]+tie[1] == 2*len(bracket)-1)
				winners = append(winners, tie[0])
			}
			rounds, matches = rounds+1, matches+len(bracket.Round().Tables)
			bracket = contest.NextBracket(winners)
		}
		require.Equal(t, [2]int{contest.KnockoutRounds(players), players - 1}, [2]int{rounds, matches})
	}
}

// BenchmarkSwissRoundOf2000 pairs the rounds of a tournament in turn, and reports the slowest.
func BenchmarkSwissRoundOf2000(b *testing.B) {
	for _, test := range []struct {
		seats         int
		firstSeatWins float64
	}{{2, 0}, {2, 0.5}, {2, 1}, {6, 0}} {
		b.Run(fmt.Sprintf("seats=%d/firstSeatWins=%v", test.seats, test.firstSeatWins), func(b *testing.B) {
			swiss := newSwiss(2000, test.seats)
			var slowest float64
			for b.Loop() {
				if len(swiss.Past) == contest.KnockoutRounds(2000) {
					swiss = newSwiss(2000, test.seats)
				}
				began := b.Elapsed()
				playSwiss(b, swiss, 1, test.firstSeatWins)
				slowest = max(slowest, (b.Elapsed() - began).Seconds())
			}
			b.ReportMetric(slowest, "s/slowest")
		})
	}
}
