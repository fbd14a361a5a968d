package league

// pairing holds the indexes of two players, by seat.
type pairing [2]int

// roundPlan is who meets whom in one round, and who sits it out.
type roundPlan struct {
	pairings []pairing
	byes     []int
}

// schedule is a round robin by the circle method. The players stand in a ring of
// odd length. In each round one of them meets the player at the centre, or has a
// bye if there is none, and the others pair off across the ring from there.
//
// Every player of the ring stands once at each distance on either hand, so giving
// the first seat to alternate hands both balances the sides and alternates them.
// Each further cycle swaps the seats of the one before.
func schedule(players, cycles int) []roundPlan {
	inCentre := 1 - players%2
	ring := players - inCentre
	plans := make([]roundPlan, ring*cycles)
	for i := range plans {
		plan, cycle, round := &plans[i], i/ring, i%ring
		at := func(distance int) int { return inCentre + (round+distance+ring)%ring }
		meet := func(a, b, swaps int) {
			if (swaps+cycle)%2 == 1 {
				a, b = b, a
			}
			plan.pairings = append(plan.pairings, pairing{a, b})
		}
		if inCentre == 1 {
			meet(0, at(0), round)
		} else {
			plan.byes = []int{at(0)}
		}
		for distance := 1; distance <= ring/2; distance++ {
			meet(at(-distance), at(distance), distance)
		}
	}
	return plans
}

func matchCount(players, cycles int) int { return players * (players - 1) / 2 * cycles }
