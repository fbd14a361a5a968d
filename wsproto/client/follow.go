package client

import (
	"context"
	"encoding/json"
	"log/slog"
	"slices"
	"time"

	"github.com/parlor/parlor/wsproto"
)

// This file updates a match from the frames that the socket's reader receives.
// Every method in it must be called with the session's lock held.

// openTurn is a turn in which the bot has yet to act.
type openTurn struct {
	Turn
	seq      int       // the sequence of its turn_started
	deadline time.Time // by the server's clock
	// asked is the deadline that the turn had when Choose was last called, or zero.
	// If the deadline has moved since, Choose is called again.
	asked time.Time
	// sent is the action that awaits its outcome.
	sent *wsproto.Play
	// interrupt ends the context of Choose.
	interrupt context.CancelCauseFunc
}

// join asks for a snapshot and any missed events. It is how the match recovers
// whenever it is unsure of the room's state: on a snapshot, it sends again any
// ready, action or resignation that has not taken effect.
func (m *match) join() {
	if !m.ended {
		m.session.send(wsproto.Request{Type: wsproto.TypeJoinRoom, RoomID: m.room.RoomID, SinceSeq: new(m.received)})
	}
}

// joinLater calls join after a backoff delay, unless such a call is pending.
func (m *match) joinLater() {
	if !m.rejoining {
		m.rejoining = true
		m.session.later(m.retries.NextBackOff(), func() {
			m.rejoining = false
			m.join()
		})
	}
}

func (m *match) takeSnapshot(snapshot wsproto.Snapshot) {
	state, private := snapshot.State, snapshot.Private
	m.room.Seat, m.players, m.options = private.Seat, state.Players, state.Options
	// The snapshot is older than the last event received only if the server's
	// database was restored from a backup.
	m.known, m.received = snapshot.Sequence, min(m.received, snapshot.Sequence)
	m.snapshot = &state
	if state.Status == wsproto.StatusFinished {
		m.markDecided()
	} else if m.resignation != nil {
		m.session.send(*m.resignation)
	}
	if t := m.turn; t != nil && t.seq == state.Turn && private.LegalActions != nil {
		t.deadline = state.Deadline.Time
		m.sendAction()
	} else {
		m.beginTurn(state.Turn, wsproto.TurnStarted{Phase: state.Phase, Deadline: state.Deadline, Clocks: state.Clocks, State: state.State}, *private)
	}
	signal(m.wake)
}

func (m *match) takeEvent(event wsproto.Event) error {
	if event.Sequence != m.received+1 {
		if event.Sequence > m.received {
			m.joinLater()
		}
		return nil
	}
	if event.Sequence > m.known {
		if err := m.apply(event); err != nil {
			return err
		}
		m.known = event.Sequence
		m.retries.Reset()
	}
	m.received, m.unseen = event.Sequence, append(m.unseen, event)
	signal(m.wake)
	return nil
}

// apply follows an event that is newer than the last snapshot.
func (m *match) apply(event wsproto.Event) error {
	switch event.Type {
	case wsproto.TypeMatchStarted:
		return handle(event.Payload, func(started wsproto.MatchStarted) { m.players = started.Players })
	case wsproto.TypeTurnStarted:
		var private wsproto.Private
		_ = json.Unmarshal(event.Private, &private) // an event with no private part has no legal actions, so it is not the bot's turn
		return handle(event.Payload, func(started wsproto.TurnStarted) { m.beginTurn(event.Sequence, started, private) })
	case wsproto.TypeActionApplied:
		return handle(event.Payload, func(applied wsproto.ActionApplied) {
			if m.turn != nil && slices.Contains(applied.Seats, m.room.Seat) {
				m.turn.deadline = applied.Deadline.Time
			} else {
				m.endTurn(nil)
			}
		})
	case wsproto.TypeTurnTimedOut:
		return handle(event.Payload, func(late wsproto.TurnTimedOut) {
			if slices.Contains(late.Seats, m.room.Seat) {
				m.endTurn(context.DeadlineExceeded)
			}
		})
	case wsproto.TypeClockReset:
		// Ask for a new snapshot: one taken while the room was being restored may have
		// lacked the legal actions.
		m.joinLater()
		return handle(event.Payload, func(reset wsproto.ClockReset) {
			if m.turn != nil {
				m.turn.deadline = reset.Deadline.Time
			}
		})
	case wsproto.TypeMatchResult:
		m.markDecided()
	}
	return nil
}

// beginTurn records a new turn. It is the bot's turn if the private part has legal
// actions.
func (m *match) beginTurn(seq int, started wsproto.TurnStarted, private wsproto.Private) {
	m.endTurn(nil)
	var legal []json.RawMessage
	if err := json.Unmarshal(private.LegalActions, &legal); err != nil {
		return
	}
	players := slices.Clone(m.players)
	for seat := range min(len(players), len(started.Sides)) {
		players[seat].Side = started.Sides[seat]
	}
	m.turn = &openTurn{seq: seq, deadline: started.Deadline.Time, Turn: Turn{
		Room: m.room, Number: seq, Players: players, Options: m.options, Phase: started.Phase, Clocks: started.Clocks,
		State: started.State, Private: private.State, LegalActions: legal,
	}}
}

func (m *match) endTurn(cause error) {
	if m.turn != nil && m.turn.interrupt != nil {
		m.turn.interrupt(cause)
	}
	m.turn = nil
}

// markDecided interrupts the bot, since nothing that it does can matter any more.
func (m *match) markDecided() {
	m.decided = true
	m.endTurn(nil)
	if m.stopPreparing != nil {
		m.stopPreparing()
	}
}

func (m *match) sendAction() {
	if m.turn != nil && m.turn.sent != nil {
		m.session.send(wsproto.Request{Type: wsproto.TypePlayAction, RoomID: m.room.RoomID, Play: *m.turn.sent})
	}
}

// rejected has the bot choose again, if the action is the one that it last sent.
func (m *match) rejected(actionID string, why wsproto.Error) {
	if t := m.turn; t != nil && t.sent != nil && t.sent.ActionID == actionID {
		m.session.logLater(slog.LevelWarn, "action rejected", "room", m.room.RoomID, "action", string(t.sent.Action), "cause", &why)
		t.sent, t.asked, t.Rejections = nil, time.Time{}, append(t.Rejections, why)
		signal(m.wake)
	}
}

func (m *match) refused(frame wsproto.ErrorFrame) {
	code := frame.Code
	switch retryable := isTemporary(code) || isInDoubt(code); {
	case retryable && frame.ActionID != "":
		m.session.later(m.retries.NextBackOff(), m.sendAction)
	case retryable:
		m.joinLater()
	case code == wsproto.CodeRoomNotFound || code == wsproto.CodeRoomNotMember:
		m.markDecided()
		m.lost = &frame.Error
		signal(m.wake)
	case code == wsproto.CodeActionStale || code == wsproto.CodeMatchFinished:
		// The turn ended before the action arrived. The events say how.
	case code == wsproto.CodeEmailNotVerified:
		m.session.logLater(slog.LevelWarn, "declining a rated match", "room", m.room.RoomID, "cause", &frame.Error)
		m.session.send(wsproto.Request{Type: wsproto.TypeResign, RoomID: m.room.RoomID})
	case m.resignation != nil && m.resignation.Fault != nil:
		// The server refuses a resignation whose fault it cannot take.
		m.session.logLater(slog.LevelWarn, "the fault was not recorded", "room", m.room.RoomID, "cause", &frame.Error)
		m.resignation.Fault = nil
		m.session.send(*m.resignation)
	default:
		m.rejected(frame.ActionID, frame.Error)
	}
}
