package leaguerpc

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"github.com/parlor/parlor/internal/service/league"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

const (
	maxRetries        = 3
	defaultRetryDelay = 2 * time.Second
	// A call is normally cancelled by the room's next turn or result. If the room is
	// stuck, the call is cancelled this long after its deadline.
	callOverrun = time.Minute
)

// seat is a league.v2 player in one room.
type seat struct {
	*Referee
	feed    *room.Feed
	fixture league.Fixture
	index   int
	entrant league.Entrant
	// faulted reports that a fault may be on record, from this process or one before it.
	faulted bool
	// fault is the latest that this process has noted, and zero once the player has recovered.
	fault league.Fault
}

func (s *seat) alias() string    { return s.fixture.Sides[s.index].Alias }
func (s *seat) opponent() string { return s.fixture.Sides[1-s.index].Alias }

// about returns a message about this match.
func (s *seat) about(k kind, fields object) message {
	return aboutMatch(k, s.fixture, s.feed.Header().GameID, fields)
}

func aboutMatch(k kind, fixture league.Fixture, gameID string, fields object) message {
	fields["league_id"], fields["round_id"], fields["match_id"] = fixture.LeagueID, fixture.Round, fixture.MatchID
	fields["game_type"] = gameID
	return message{k, "conv-" + fixture.LeagueID + "-" + fixture.MatchID, fields}
}

// prompt asks the player for whatever the room wanted of it at that sequence.
func (s *seat) prompt(ctx context.Context, sequence int) {
	snapshot := s.feed.Snapshot(s.index)
	state := snapshot.State
	ctx, cancel := context.WithDeadline(ctx, state.Deadline.Add(callOverrun))
	defer cancel()
	switch {
	case state.Turn > sequence: // the next prompt is already due
	case state.Status == wsproto.StatusWaiting && !s.hasAnsweredInvitation():
		s.ask(ctx, s.invitation(), state.Deadline.Time, reply.answersInvitation, s.takeAcceptance)
	case state.OnTurn(s.index):
		hasMove := func(r reply) bool { return r.field(s.moveNames()...).Exists() }
		take := func(r reply) *failure { return s.takeMove(r, state.Turn) }
		asked := time.Now()
		gaveUp := s.ask(ctx, s.moveCall(snapshot), state.Deadline.Time, hasMove, take)
		// Calls that failed during an outage may have failed because of the server. Then
		// the deadline is left to pass: the room resets it, and the player is called again.
		if gaveUp && !s.outages.LastEnd().After(asked) {
			s.concede(ctx, state.Turn)
		}
	}
}

func (s *seat) hasAnsweredInvitation() bool {
	events, _ := s.feed.Events(s.index, 0) // 0 is never ahead
	for event := range events {
		if (event.Type == wsproto.TypePlayerReady || event.Type == wsproto.TypePlayerDeclined) && s.isAbout(event, "seat") {
			return true
		}
	}
	return false
}

// isAbout reports whether the seat is among those at a path of the event's payload.
func (s *seat) isAbout(event wsproto.Event, path string) bool {
	return slices.ContainsFunc(gjson.GetBytes(event.Payload, path).Array(), func(seat gjson.Result) bool { return int(seat.Int()) == s.index })
}

// ask calls until an answer is taken, the room moves on, or it gives up because
// the retries are spent.
func (s *seat) ask(ctx context.Context, call message, deadline time.Time, isAnswer func(reply) bool, take func(reply) *failure) (gaveUp bool) {
	for retries := 0; ; retries++ {
		answer, failed := s.client.call(ctx, s.entrant.Contact, call, isAnswer)
		if failed == nil {
			failed = take(answer)
		} else if ctx.Err() != nil {
			return false
		}
		if failed == nil {
			return false
		}
		fault, delay := failed.fault(s.entrant.Contact.Token), s.retryDelay()
		if failed.code == codeInvalidChoice {
			delay = 0 // the player is there, and can correct itself at once
		}
		again := retries < maxRetries && time.Until(deadline) > delay && s.feed.Status() != wsproto.StatusFinished
		s.note(fault)
		s.reportError(fault, retryInfo{Count: min(retries+1, maxRetries), Max: maxRetries}, again)
		if !again {
			return retries == maxRetries
		}
		select {
		case <-time.After(delay):
			s.mail.catchUp(ctx, s.entrant, headStart)
		case <-ctx.Done():
			return false
		}
	}
}

// retryDelay is the game's own, if it has one for calling a player again.
func (s *seat) retryDelay() time.Duration {
	if seconds, ok := s.feed.Header().Options.Game["retryDelaySec"]; ok {
		return wsproto.Seconds(seconds).Duration()
	}
	return defaultRetryDelay
}

// note records a fault, or with a zero one, that the player has recovered.
func (s *seat) note(fault league.Fault) {
	if fault.Cause == "" && !s.faulted {
		return
	}
	s.faulted, fault.MatchID, fault.PlayerID = fault.Cause != "", s.fixture.MatchID, s.entrant.PlayerID
	s.fault = fault
	if err := s.leagues.NoteFault(s.fixture.LeagueID, fault); err != nil {
		s.logger.Warn("cannot record why a league player failed", "room", s.feed.Header().ID, "error", err)
	}
}

// do gives a command in the player's name. It waits for the outcome even if the
// room moves on meanwhile, since the command itself may be why it does.
func (s *seat) do(verb room.Verb, play wsproto.Play) (wsproto.Ack, error) {
	return s.hub.Do(s.ctx, room.Command{Verb: verb, RoomID: s.feed.Header().ID, PlayerID: s.entrant.PlayerID, Seat: s.index, Play: play})
}

// invitation has its fields twice, since some players look for them in an object of their own.
func (s *seat) invitation() message {
	m := s.about(gameInvitation, object{"player_id": s.alias(), "role_in_match": roles[s.index], "opponent_id": s.opponent()})
	m.fields["game_invitation"] = maps.Clone(m.fields)
	return m
}

// acceptance reads the answer to an invitation. It is not ok if that is neither yes nor no.
func (r reply) acceptance() (accepts, ok bool) {
	if accept := r.field("accept", "accepted"); accept.IsBool() {
		return accept.Bool(), true
	}
	switch strings.ToUpper(r.field("status").Str) {
	case "ACK", "ACCEPTED":
		return true, true
	case "REJECTED", "DECLINED":
		return false, true
	default:
		return false, false
	}
}

func (r reply) answersInvitation() bool {
	_, ok := r.acceptance()
	return ok
}

// takeAcceptance ignores a refused command: the room has moved on, or will ask again.
func (s *seat) takeAcceptance(r reply) *failure {
	accepts, ok := r.acceptance()
	switch {
	case !ok:
		return r.lacks("accept, as true or false")
	case accepts:
		if _, err := s.do(room.Ready, wsproto.Play{}); err == nil {
			s.note(league.Fault{})
		}
	default:
		s.note(league.Fault{Cause: "declined the match"})
		_, _ = s.do(room.Resign, wsproto.Play{})
	}
	return nil
}

func (s *seat) playsParity() bool { return s.feed.Header().GameID == parityGame }

func (s *seat) moveCall(snapshot wsproto.Snapshot) message {
	situation := object{"opponent_id": s.opponent(), "round_id": s.fixture.Round, "your_standings": s.fixture.Sides[s.index].Record}
	fields := object{"player_id": s.alias(), "deadline": timestamp(snapshot.State.Deadline.Time), "context": situation}
	if s.playsParity() {
		// Some players know the context by this name.
		parityContext := object{"valid_options": []string{"even", "odd"}}
		maps.Copy(parityContext, situation)
		fields["parity_context"] = parityContext
		return s.about(chooseParity, fields)
	}
	fields["seat"], fields["state"] = s.index, snapshot.State.State
	fields["private_state"], fields["legal_moves"] = snapshot.Private.State, snapshot.Private.LegalActions
	return s.about(gameMove, fields)
}

// moveNames are the fields in which a move may come, the protocol's own first.
func (s *seat) moveNames() []string {
	if s.playsParity() {
		return []string{"parity_choice", "choice"}
	}
	return []string{"move_data"}
}

// takeMove leaves it to the game to say what is valid.
func (s *seat) takeMove(r reply, turn int) *failure {
	names := s.moveNames()
	move := r.field(names...)
	action := move.Raw
	if s.playsParity() {
		action = `{"choice":` + action + `}`
	}
	if !move.Exists() {
		return r.lacks(names[0])
	}
	ack, err := s.do(room.Act, wsproto.Play{Action: json.RawMessage(action), Turn: turn})
	if refusal, ok := errors.AsType[*wsproto.Error](err); ok && refusal.Code == wsproto.CodeActionInvalid {
		ack.Message = refusal.Message
	} else if err != nil {
		return nil // the room has moved on, or will ask again
	}
	switch {
	case ack.Accepted:
		s.note(league.Fault{})
		return nil
	case s.playsParity():
		return &failure{codeInvalidChoice, `made an invalid choice: it must be "even" or "odd"`, move.Raw}
	default:
		return &failure{codeInvalidChoice, "made an illegal move", ack.Message + ": " + move.Raw}
	}
}

// concede resigns for a player that will not be called again, so that the round need
// not wait for its deadline. It lets the opponent move first: if the opponent
// fails too, the deadline forfeits both.
func (s *seat) concede(ctx context.Context, turn int) {
	for state := s.feed.State(); state.Turn == turn; state = s.feed.State() {
		if !state.OnTurn(1 - s.index) {
			_, _ = s.do(room.Resign, wsproto.Play{}) // failing that, the clock decides
			return
		}
		if _, err := s.feed.Next(ctx, room.Spectator, state.Sequence); err != nil {
			return
		}
	}
}
