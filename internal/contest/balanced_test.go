package contest

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func firstSlots(schedule Balanced, count int) (slots []Slot) {
	for slot := range schedule.Slots() {
		slots = append(slots, slot)
		if len(slots) == count {
			break
		}
	}
	return slots
}

func TestCountsOfMatchesDifferByAtMostOneWhereverARunStops(t *testing.T) {
	for seats := 2; seats <= 6; seats++ {
		for players := seats; players <= 21; players++ {
			for _, gauntlet := range []bool{false, true} {
				schedule, counts := Balanced{Players: players, Seats: seats, Gauntlet: gauntlet}, make([]int, players)
				for i, slot := range firstSlots(schedule, 300) {
					for _, player := range slot.Players {
						counts[player]++
					}
					even := counts
					if gauntlet {
						even = counts[1:]
					}
					distinct := len(slices.Compact(slices.Sorted(slices.Values(slot.Players))))
					if slices.Max(even)-slices.Min(even) > 1 || distinct != seats || gauntlet && counts[0] != i+1 {
						t.Fatalf("%+v: match %d seats %v, and the counts are %v", schedule, i, slot.Players, counts)
					}
				}
			}
		}
	}
}

func TestEveryOrderOfSeatsIsPlayedBeforeAnyIsPlayedAgain(t *testing.T) {
	for seats, orders := range map[int]int{1: 1, 2: 2, 3: 6, 4: 24, 5: 120, 6: 720} {
		for cycle := range slices.Chunk(firstSlots(Balanced{Players: seats, Seats: seats}, 2*orders), orders) {
			played := make(map[string]bool)
			for _, slot := range cycle {
				played[fmt.Sprint(slot.Players)] = true
			}
			assert.Equal(t, orders, len(played), "%d seats", seats)
		}
	}
}

func TestASetGivesEachPlayerEachSeatAndEachNeighbour(t *testing.T) {
	for seats := 2; seats <= 9; seats++ {
		schedule := Balanced{Players: seats + 2, Seats: seats}
		taken, followed := make(map[[2]int]int), make(map[[2]int]int)
		for _, slot := range firstSlots(schedule, 1000) {
			if slot.Set != 3 {
				continue
			}
			for seat, player := range slot.Players {
				taken[[2]int{player, seat}]++
				if seat > 0 {
					followed[[2]int{player, slot.Players[seat-1]}]++
				}
			}
		}
		require.Len(t, taken, seats*seats)
		require.Len(t, followed, seats*(seats-1))
		for _, count := range slices.AppendSeq(slices.Collect(maps.Values(taken)), maps.Values(followed)) {
			require.Equal(t, schedule.SetSize()/seats, count)
		}
	}
}

func TestEveryPairMeetsFromBothSeatsBeforeAnyMeetsAgain(t *testing.T) {
	for players := 2; players <= 25; players++ {
		schedule, met := Balanced{Players: players, Seats: 2}, make(map[[2]int]bool)
		require.Equal(t, players*(players-1), schedule.CycleSize())
		for _, slot := range firstSlots(schedule, schedule.CycleSize()) {
			met[[2]int(slot.Players)] = true
		}
		assert.Len(t, met, players*(players-1))
	}
}

func TestLargerTablesMixTheirPlayers(t *testing.T) {
	meetings := make(map[[2]int]int)
	for _, slot := range firstSlots(Balanced{Players: 9, Seats: 3}, 6*3*40) {
		for pair := range pairsOnRing(slot.Players, 3) {
			meetings[pair]++
		}
	}
	require.Len(t, meetings, 36)
	for pair, count := range meetings {
		assert.InDelta(t, 60, count, 12, "%v", pair)
	}
}
