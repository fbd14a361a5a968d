package leaguerpc

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/league"
	"github.com/parlor/parlor/wsproto"
)

// This file is what a seat is told of its match: its errors, and the result.

type retryInfo struct {
	// Count includes the retry that is to come, if one is.
	Count int `json:"retry_count"`
	Max   int `json:"max_retries"`
}

// tell passes on the missed deadlines and the result among a room's events. seats has all
// those that are called, and none may have a call under way.
func (s *seat) tell(events []wsproto.Event, seats []*seat) {
	timeout := league.Fault{Code: string(codeTimeout), Cause: "did not answer in time"}
	for i, event := range events {
		switch event.Type {
		case wsproto.TypeClockReset:
			s.faulted = true
		case wsproto.TypeTurnTimedOut:
			if s.isAbout(event, "seats") {
				retry, again := s.retryGranted(events[i+1:])
				s.reportError(timeout, retry, again)
			}
		case wsproto.TypeMatchResult:
			var result wsproto.MatchResult
			_ = json.Unmarshal(event.Payload, &result) // the room wrote it
			missed := result.Reason == wsproto.ReasonNoShow && s.isAbout(event, "forfeitedSeats") && !s.hasAnsweredInvitation()
			if missed && !s.faulted {
				s.reportError(timeout, retryInfo{}, false)
			}
			s.mail.send(s.entrant, s.gameOver(result, seats))
		}
	}
}

// retryGranted reads from the events after a timeout what the game made of it.
func (s *seat) retryGranted(events []wsproto.Event) (retry retryInfo, again bool) {
	for _, event := range events {
		if event.Type == wsproto.TypeGameEvent && s.isAbout(event, "missedSeat") {
			miss := gjson.ParseBytes(event.Payload)
			return retryInfo{int(miss.Get("retryCount").Int()), int(miss.Get("maxRetries").Int())}, miss.Get("willRetry").Bool()
		}
	}
	return retryInfo{}, false
}

func (s *seat) reportError(fault league.Fault, retry retryInfo, again bool) {
	action, consequence := "GAME_MOVE_RESPONSE", "The call will not be repeated before the deadline; the game's rules decide what that costs."
	switch {
	case s.feed.State().StartedAt.IsZero():
		action = "GAME_JOIN_ACK"
	case s.playsParity():
		action = "CHOOSE_PARITY_RESPONSE"
	}
	switch {
	case again:
		consequence = "The call will be repeated. Technical loss once the retries are used up."
	case action == "GAME_JOIN_ACK" || retry.Max > 0 && retry.Count == retry.Max:
		consequence = "Technical loss."
	}
	description := s.alias() + " " + fault.Cause
	if fault.Detail != "" {
		description += " (" + fault.Detail + ")"
	}
	s.mail.send(s.entrant, s.about(gameError, object{
		"error_code": fault.Code, "error_name": codeNames[code(fault.Code)], "error_description": description,
		"affected_player": s.alias(), "action_required": action, "retry_info": retry, "consequence": consequence,
	}))
}

func (s *seat) gameOver(result wsproto.MatchResult, seats []*seat) message {
	var playerIDs, aliases []string
	for i, player := range s.feed.Players() {
		playerIDs, aliases = append(playerIDs, player.PlayerID), append(aliases, s.fixture.Sides[i].Alias)
	}
	fields := gameOverFields(result, playerIDs, aliases)
	// The reason says "resignation" if the referee gave up for a player. These say why it did.
	var faults []object
	for _, each := range seats {
		if each.fault.Code != "" && slices.Contains(result.ForfeitedSeats, each.index) {
			faults = append(faults, object{
				"player_id": each.alias(), "error_code": each.fault.Code, "error_description": each.alias() + " " + each.fault.Cause,
			})
		}
	}
	if faults != nil {
		fields["faults"] = faults
	}
	return s.about(gameOver, fields)
}

// gameOverFields are the same for both players, who are given by seat.
func gameOverFields(result wsproto.MatchResult, playerIDs, aliases []string) object {
	var draw struct {
		Number  *int               `json:"drawn_number"`
		Parity  *string            `json:"number_parity"`
		Choices map[string]*string `json:"choices"`
	}
	_ = json.Unmarshal(result.Extra, &draw) // only even or odd has these, once it has begun

	var (
		winner    *string
		forfeited []string
	)
	choices, points := object{}, object{}
	for i, alias := range aliases {
		choices[alias], points[alias] = draw.Choices[playerIDs[i]], league.Points(history.OutcomeOf(result, i))
		if slices.Equal(result.WinnerSeats, []int{i}) {
			winner = &alias
		}
		if slices.Contains(result.ForfeitedSeats, i) {
			forfeited = append(forfeited, alias)
		}
	}

	how := strings.ReplaceAll(result.Reason, "_", " ")
	if draw.Number != nil && draw.Parity != nil {
		how = fmt.Sprintf("the number was %d (%s)", *draw.Number, *draw.Parity)
	}
	status, reason := "DRAW", "A draw: "+how
	switch {
	case result.Cancelled:
		status, reason = "ABORTED", "The match was aborted, and counts for neither player"
	case forfeited != nil:
		status, reason = "TECHNICAL_LOSS", "Technical loss for "+strings.Join(forfeited, " and ")+": "+how
	case winner != nil:
		status, reason = "WIN", *winner+" won: "+how
	}
	verdict := object{
		"status": status, "winner_player_id": winner, "winner": winner, "drawn_number": draw.Number, "number_parity": draw.Parity,
		"choices": choices, "reason": reason,
	}
	fields := object{"game_result": verdict, "result_type": status, "points_awarded": points}
	maps.Copy(fields, verdict)
	return fields
}
