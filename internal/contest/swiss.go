package contest

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/parlor/parlor/internal/lib/matching"
)

// Swiss is a Swiss tournament between two rounds.
type Swiss struct {
	// Seats is at least 2.
	Seats int
	// Scores is by player, and covers all who have ever taken part.
	Scores []int
	// Field lists the players to be paired. It may differ from round to round.
	Field []int
	// Past has at most 255 rounds.
	Past []Round
	// RoundsAfter is how many rounds are to follow the one that is being paired.
	RoundsAfter int
	// Seed picks among pairings that are equally good. It must be the same in every round.
	Seed uint64
}

// Pair returns the next round, with the highest scores first. It reports false if there
// can be none: the field is smaller than a table or, with two seats, every pairing would
// repeat a meeting or a bye.
func (s Swiss) Pair() (Round, bool) {
	if len(s.Field) < s.Seats {
		return Round{}, false
	}
	s.Field = slices.Clone(s.Field)
	rand.New(rand.NewPCG(s.Seed, 0)).Shuffle(len(s.Field), func(i, j int) { s.Field[i], s.Field[j] = s.Field[j], s.Field[i] })
	careers := s.careers()

	var round Round
	if s.Seats == 2 {
		round = s.pairTwos(careers)
	} else {
		round = s.groupTables(careers)
	}
	for i, table := range round.Tables {
		round.Tables[i] = assignSeats(table, careers)
	}
	total := func(table []int) (sum int) {
		for _, player := range table {
			sum += s.Scores[player]
		}
		return sum
	}
	slices.SortStableFunc(round.Tables, func(a, b []int) int { return cmp.Compare(total(b), total(a)) })
	return round, round.Tables != nil
}

// career is what the past rounds hold of one player.
type career struct {
	// met counts the meetings with each other player.
	met []uint8
	// seats counts the matches in each seat.
	seats    []int
	lastSeat int
	byes     int
}

func (s Swiss) careers() []career {
	careers := make([]career, len(s.Scores))
	for i := range careers {
		careers[i] = career{met: make([]uint8, len(careers)), seats: make([]int, s.Seats), lastSeat: -1}
	}
	for _, round := range s.Past {
		for _, player := range round.Byes {
			careers[player].byes++
		}
		for _, table := range round.Tables {
			for seat, player := range table {
				careers[player].seats[seat]++
				careers[player].lastSeat = seat
				for _, other := range table[:seat] {
					careers[player].met[other]++
					careers[other].met[player]++
				}
			}
		}
	}
	return careers
}

// assignSeats gives the players of a table the seats that they have had least and, if
// that leaves a choice, not those that they had last.
func assignSeats(table []int, careers []career) []int {
	seats := len(table)
	// The first vertices are the players, and the rest the seats.
	mates, _ := matching.Perfect(2*seats, func(a, b int) (int64, bool) {
		if a >= seats || b < seats {
			return 0, false
		}
		c, seat := careers[table[a]], b-seats
		cost := c.seats[seat] * c.seats[seat] * (seats + 1)
		if seat == c.lastSeat {
			cost++
		}
		return -int64(cost), true
	})
	seated := make([]int, seats)
	for seat := range seated {
		seated[seat] = table[mates[seats+seat]]
	}
	return seated
}
