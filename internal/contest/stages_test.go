package contest

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestPlayersWhoJoinCatchUpAndChangeNoEarlierMatch(t *testing.T) {
	for players := 2; players <= 7; players++ {
		for _, begun := range []int{1, players * (players - 1), 50} {
			schedule := Balanced{Players: players, Seats: 2}
			for _, newcomers := range []int{1, 2, 1} {
				before := firstSlots(schedule, begun)
				schedule = schedule.Grow(schedule.Players+newcomers, begun)
				require.Equal(t, before, firstSlots(schedule, begun))

				for _, count := range []int{schedule.CatchUpSize(), schedule.CatchUpSize() + schedule.CycleSize()} {
					seatings, sets := make(map[[2]int]int), make(map[int][][2]int)
					for _, slot := range firstSlots(schedule, count) {
						seatings[[2]int(slot.Players)]++
						sets[slot.Set] = append(sets[slot.Set], [2]int(slot.Players))
					}
					require.Len(t, seatings, schedule.CycleSize())
					for _, times := range seatings {
						require.Equal(t, count/schedule.CycleSize(), times)
					}
					for _, set := range sets {
						require.Equal(t, [][2]int{set[0], {set[0][1], set[0][0]}}, set)
					}
				}
				begun += 7
			}
		}
	}
}
