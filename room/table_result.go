package room

import (
	"encoding/hex"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/wsproto"
)

// finish ends the match with a win, a loss or a draw, as opposed to cancelling it.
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

	t.summary = t.summarize(result)
	t.emit(wsproto.TypeMatchResult, draft{payload: result, fields: fields, withViews: true})
	t.status, t.turn = wsproto.StatusFinished, openTurn{}
}

func (t *table) summarize(result wsproto.MatchResult) roomlog.Summary {
	summary := roomlog.Summary{
		RoomID: t.ID, GameID: t.GameID, Options: t.Options,
		Source: t.Source, CreatedBy: t.CreatedBy, Tag: t.Tag, Labels: t.Labels,
		CreatedAt: t.CreatedAt.Time, StartedAt: t.startedAt, FinishedAt: t.now,
		Rated: t.Options.Rated && !result.Cancelled && !t.termsWereUnfair(), Result: result,
	}
	for seat, state := range t.seats {
		player := t.players[seat]
		summary.Seats = append(summary.Seats, roomlog.SeatSummary{
			PlayerID: player.PlayerID, Name: player.Name, House: player.House, Moves: state.moves, Thinking: state.thinking,
		})
	}
	return summary
}

// withRatings returns a match_result's public part with the ratings added.
func withRatings(result part, ratings []wsproto.RatingChange) part {
	if len(ratings) > 0 {
		result.object = newPart(result.object, mustJSON(map[string]any{"ratings": ratings}), nil).object
	}
	return result
}
