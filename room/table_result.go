package room

import (
	"encoding/hex"
	"slices"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/wsproto"
)

// finish ends the match with a result that counts.
func (t *table) finish(result engine.Result) {
	payload := wsproto.MatchResult{
		WinnerSeats: result.Winners, ForfeitedSeats: result.Forfeited, Reason: result.Reason, Scores: result.Scores,
	}
	if result.Extra != nil {
		payload.Extra = mustJSON(result.Extra)
	}
	if t.match != nil {
		payload.Sides = wireSides(t.match.Status().Sides)
	}
	var fields []byte
	if result.Fields != nil {
		fields = mustJSON(result.Fields)
	}
	t.end(payload, fields)
}

// cancel ends the room with no winner and no loser. It never calls the game.
func (t *table) cancel(reason, message string, atFault []int) {
	t.end(wsproto.MatchResult{
		ForfeitedSeats: atFault, Reason: reason, Cancelled: true, Message: message, Scores: make([]int, len(t.seats)),
	}, nil)
}

// end emits the room's last event. Ratings are added to it when it is committed.
func (t *table) end(result wsproto.MatchResult, fields []byte) {
	result.RoomID, result.WinnerIDs = t.ID, []string{}
	result.WinnerSeats = append([]int{}, result.WinnerSeats...)
	for _, seat := range result.WinnerSeats {
		result.WinnerIDs = append(result.WinnerIDs, t.players[seat].PlayerID)
	}
	if len(result.WinnerIDs) == 1 {
		result.WinnerID = &result.WinnerIDs[0]
	}
	if t.match != nil && !t.ClosedRecord {
		result.Seed = hex.EncodeToString(t.Seed)
	}

	t.summary = Summary{
		Header: t.Header, StartedAt: t.startedAt, FinishedAt: t.now,
		Rated: t.Options.Rated && !result.Cancelled, Result: result,
	}
	for seat, state := range t.seats {
		t.summary.Seats = append(t.summary.Seats, SeatSummary{
			Seat: t.players[seat], Outcome: OutcomeOf(result, seat), Score: result.Scores[seat],
			Forfeited: slices.Contains(result.ForfeitedSeats, seat), Moves: state.moves, Thinking: state.thinking,
		})
	}
	t.emit(wsproto.TypeMatchResult, draft{payload: result, fields: fields, withViews: true})
	t.status, t.turn = wsproto.StatusFinished, openTurn{}
}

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

// withRatings returns a match_result's public part with the ratings added.
func withRatings(result part, ratings []wsproto.RatingChange) part {
	if len(ratings) > 0 {
		result.object = newPart(result.object, mustJSON(map[string]any{"ratings": ratings}), nil).object
	}
	return result
}
