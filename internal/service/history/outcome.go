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

// OverallOutcome says what a result means for the match as a whole: [Win] if anybody won,
// and otherwise [Draw] or [Cancelled].
func OverallOutcome(result wsproto.MatchResult) Outcome {
	switch {
	case result.Cancelled:
		return Cancelled
	case len(result.WinnerSeats) > 0:
		return Win
	default:
		return Draw
	}
}

// Against compares the outcomes of two seats in a match that was not cancelled. Seats that
// fared alike, such as partners or two losers, draw with each other.
func (o Outcome) Against(other Outcome) Outcome {
	switch {
	case o == other:
		return Draw
	case o == Win || other == Loss:
		return Win
	default:
		return Loss
	}
}
