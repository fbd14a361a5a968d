package league

import (
	"encoding/json"
	"math"
	"slices"

	"github.com/parlor/parlor/internal/contest"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/wsproto"
)

// Result is as much of a finished match as a league needs. It is stored as JSON.
type Result struct {
	Reason string `json:"reason"`
	// Played is false if the match ended at its ready check, or had no room.
	Played bool `json:"played,omitempty"`
	// Walkover marks a match that was forfeited without a room.
	Walkover bool         `json:"walkover,omitempty"`
	Seats    []SeatResult `json:"seats"`
}

// SeatResult is how a match went for one player.
type SeatResult struct {
	Outcome   history.Outcome `json:"outcome"`
	Forfeited bool            `json:"forfeited,omitempty"`
	// Missed marks a forfeit that counts towards an absence. It is set when the round closes.
	Missed bool `json:"missed,omitempty"`
	// Away is why the league itself forfeited the match for the player, if it did.
	Away        Participation   `json:"away,omitempty"`
	Moves       int             `json:"moves,omitempty"`
	ThinkingSec wsproto.Seconds `json:"thinkingSec,omitempty"`
	// Choice is set by a game whose result lists "choices".
	Choice string `json:"choice,omitempty"`
	// Score and Side decide the places among three seats or more.
	Score int          `json:"score,omitempty"`
	Side  wsproto.Side `json:"side,omitzero"`
}

// Points is what an outcome earns in a match of two seats.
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

// byePoints is what sitting out a round of a Swiss earns: a win, or the middle place.
func byePoints(seats int) int {
	if seats == 2 {
		return Points(history.Win)
	}
	return seats - 1
}

// points is by seat. Among three or more, each place is worth two more than the one below,
// so that a shared place is still a whole number. A forfeit earns nothing.
func (r *Result) points() []int {
	points := make([]int, len(r.Seats))
	for seat, result := range r.Seats {
		switch {
		case result.Forfeited || r.cancelled():
		case len(r.Seats) == 2:
			points[seat] = Points(result.Outcome)
		default:
			points[seat] = int(math.Round(r.outcome().Score(seat) * float64(2*(len(r.Seats)-1))))
		}
	}
	return points
}

func (r *Result) cancelled() bool { return r.Seats[0].Outcome == history.Cancelled }

func (r *Result) outcome() contest.Outcome {
	outcome := make(contest.Outcome, len(r.Seats))
	for i, seat := range r.Seats {
		outcome[i] = contest.Finish{Won: seat.Outcome == history.Win, Forfeited: seat.Forfeited, Score: seat.Score, Side: seat.Side}
	}
	return outcome
}

func resultOf(match history.Match) *Result {
	if seat := slices.IndexFunc(match.Players, func(p history.Player) bool { return match.Result.Message == removalMessage(p.ID) }); seat >= 0 {
		away := make([]Participation, len(match.Players))
		away[seat] = Removed
		return forfeitBy(away)
	}
	var extra struct {
		Choices map[string]string `json:"choices"`
	}
	_ = json.Unmarshal(match.Result.Extra, &extra) // most games have none
	result := &Result{Reason: match.Result.Reason, Played: !match.StartedAt.IsZero(), Seats: make([]SeatResult, len(match.Players))}
	for seat, player := range match.Players {
		result.Seats[seat] = SeatResult{
			Outcome: player.Outcome, Forfeited: slices.Contains(match.Result.ForfeitedSeats, seat),
			Moves: player.Moves, ThinkingSec: player.ThinkingSec, Choice: extra.Choices[player.ID],
		}
	}
	if len(match.Players) > 2 {
		for seat, finish := range contest.OutcomeOf(match.Result) {
			result.Seats[seat].Score, result.Seats[seat].Side = finish.Score, finish.Side
		}
	}
	return result
}

// removalMessage is the reason with which a removed player's room is aborted. Resigning in
// its name would let an organiser take rating from it. The league counts that abort as a forfeit.
func removalMessage(playerID string) string { return playerID + " was removed from the league" }

// forfeitBy returns the result in which the seats that are away forfeit, or nil if none is.
func forfeitBy(away []Participation) *Result {
	first := slices.IndexFunc(away, func(why Participation) bool { return why != "" })
	if first < 0 {
		return nil
	}
	result := &Result{Reason: wsproto.ReasonWithdrawn, Seats: make([]SeatResult, len(away))}
	if away[first] == Absent {
		result.Reason = wsproto.ReasonNoShow
	}
	for seat, why := range away {
		result.Seats[seat] = SeatResult{Outcome: history.Win}
		if why != "" {
			result.Seats[seat] = SeatResult{Outcome: history.Loss, Forfeited: true, Away: why}
		}
	}
	return result
}
