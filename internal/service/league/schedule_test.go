package league

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// There are few enough sizes of league to try all of them.
func TestScheduleProperties(t *testing.T) {
	const cycles = 3
	for players := 2; players <= 51; players++ {
		plans := schedule(players, cycles)
		rounds := players - 1 + players%2
		require.Len(t, plans, rounds*cycles)
		require.Equal(t, plans[:rounds], schedule(players, 1))

		firstSeats := make([]int, players) // the times in the first seat, minus those in the second
		var previous map[pairing]bool
		for cycle := range slices.Chunk(plans, rounds) {
			met, byes := map[pairing]bool{}, make([]int, players)
			for _, plan := range cycle {
				present := slices.Clone(plan.byes)
				for _, bye := range plan.byes {
					byes[bye]++
				}
				for _, p := range plan.pairings {
					swapped := pairing{p[1], p[0]}
					if met[p] || met[swapped] || previous != nil && !previous[swapped] {
						t.Fatalf("%d players: %v meet twice in a cycle, or keep their seats in the next", players, p)
					}
					met[p], present = true, append(present, p[0], p[1])
					firstSeats[p[0]]++
					firstSeats[p[1]]--
				}
				slices.Sort(present)
				require.Len(t, present, players)
				require.Len(t, slices.Compact(present), players, "%d players: somebody is in a round twice", players)
			}
			require.Len(t, met, players*(players-1)/2)
			require.Equal(t, slices.Repeat([]int{players % 2}, players), byes)
			require.LessOrEqual(t, max(slices.Max(firstSeats), -slices.Min(firstSeats)), 1-players%2, "%d players: sides", players)
			previous = met
		}
	}
}

func TestScheduleForFour(t *testing.T) {
	assert.Equal(t, []roundPlan{
		{pairings: []pairing{{0, 1}, {2, 3}}},
		{pairings: []pairing{{2, 0}, {3, 1}}},
		{pairings: []pairing{{0, 3}, {1, 2}}},
	}, schedule(4, 1))
}
