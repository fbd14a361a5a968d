package rating

// Score is how a seat did against the others, from 0 to 1: a point for each that
// it placed above and half for each that it drew with, divided by their number.
// The only seat of a match scores 0.5.
func Score(seats []Seat, seat int) float64 {
	lead := 0
	for _, other := range seats {
		lead += compare(seats[seat], other, len(seats) > 2)
	}
	return 0.5 + float64(lead)/float64(2*max(1, len(seats)-1))
}
