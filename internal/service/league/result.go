package league

import (
	"encoding/json"
	"slices"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/wsproto"
)

// Result is as much of a finished match as a league needs. It is stored as JSON.
type Result struct {
	Reason string `json:"reason"`
	// Played is false if the match ended at its ready check.
	Played bool          `json:"played,omitempty"`
	Seats  [2]SeatResult `json:"seats"`
}

// SeatResult is how a match went for one player.
type SeatResult struct {
	Outcome     history.Outcome `json:"outcome"`
	Forfeited   bool            `json:"forfeited,omitempty"`
	Moves       int             `json:"moves,omitempty"`
	ThinkingSec wsproto.Seconds `json:"thinkingSec,omitempty"`
	// Choice is set by a game whose result lists "choices".
	Choice string `json:"choice,omitempty"`
}

// Points is what an outcome earns.
func Points(outcome history.Outcome) int {
	switch outcome {
	case history.Win:
		return 3
	case history.Draw:
		return 1
	default:
		return 0
	}
}

func resultOf(match history.Match) *Result {
	var extra struct {
		Choices map[string]string `json:"choices"`
	}
	_ = json.Unmarshal(match.Result.Extra, &extra) // most games have none
	result := &Result{Reason: match.Result.Reason, Played: !match.StartedAt.IsZero()}
	for seat, player := range match.Players {
		result.Seats[seat] = SeatResult{
			Outcome: player.Outcome, Forfeited: slices.Contains(match.Result.ForfeitedSeats, seat),
			Moves: player.Moves, ThinkingSec: player.ThinkingSec, Choice: extra.Choices[player.ID],
		}
	}
	return result
}

// plainFault is what the room alone can tell of a forfeit.
func (r *Result) plainFault() Fault {
	switch {
	case r.Reason == engine.ReasonIllegalMove:
		return Fault{Code: "E004", Cause: "made an illegal move"}
	case r.Reason == engine.ReasonResignation && r.Played:
		return Fault{Cause: "resigned"}
	case r.Reason == engine.ReasonResignation:
		return Fault{Cause: "declined the match"}
	case r.Played:
		return Fault{Code: "E001", Cause: "did not move in time"}
	default:
		return Fault{Code: "E001", Cause: "did not accept the match in time"}
	}
}
