package history

import (
	"slices"

	"github.com/parlor/parlor/wsproto"
)

// Outcome is what a match counts as in one player's record.
type Outcome string

// The outcomes of a match.
const (
	Win       Outcome = "win"
	Draw      Outcome = "draw"
	Loss      Outcome = "loss"
	Cancelled Outcome = "cancelled"
)

// OutcomeOf says what a result means for one seat.
func OutcomeOf(result wsproto.MatchResult, seat int) Outcome {
	switch {
	case result.Cancelled:
		return Cancelled
	case slices.Contains(result.WinnerSeats, seat):
		return Win
	case len(result.WinnerSeats) > 0 || slices.Contains(result.ForfeitedSeats, seat):
		return Loss
	default:
		return Draw
	}
}
