package client

import (
	"context"
	"encoding/json"
	"slices"
	"time"

	"github.com/parlor/parlor/wsproto"
)

// This file is the reader's half of a match: it keeps up with the room. All of it
// needs the session's lock.

// openTurn is a turn in which the bot has yet to act.
type openTurn struct {
	Turn
	seq      int       // of its turn_started
	deadline time.Time // by the server's clock
	// asked is the deadline for which Choose has been called, if it has.
	asked time.Time
	// sent is the action that awaits its outcome.
	sent *wsproto.Play
	// interrupt ends the context of Choose.
	interrupt context.CancelCauseFunc
}

// join asks for a snapshot and the missing events. That is the cure for any doubt,
// since a snapshot makes the match repeat whatever has not taken effect.
func (m *match) join() {
	if !m.ended {
		m.session.send(wsproto.Request{Type: wsproto.TypeJoinRoom, RoomID: m.room.RoomID, SinceSeq: new(m.received)})
	}
}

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
	// The room is behind the bot only if the server was restored from a backup.
	m.known, m.received = snapshot.Sequence, min(m.received, snapshot.Sequence)
	if private.Seat < len(state.Players) && !state.Players[private.Seat].Ready {
		m.unready = &state
	}
	if t := m.turn; t != nil && t.seq == state.Turn && private.LegalActions != nil {
		t.deadline = state.Deadline.Time
		m.sendAction()
	} else {
		m.beginTurn(state.Turn, wsproto.TurnStarted{Phase: state.Phase, Deadline: state.Deadline, Clocks: state.Clocks, State: state.State}, *private)
	}
	signal(m.news)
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
	signal(m.news)
	return nil
}

// apply follows an event that is newer than the last snapshot.
func (m *match) apply(event wsproto.Event) error {
	switch event.Type {
	case wsproto.TypeMatchStarted:
		return handle(event.Payload, func(started wsproto.MatchStarted) { m.players = started.Players })
	case wsproto.TypeTurnStarted:
		var private wsproto.Private
		_ = json.Unmarshal(event.Private, &private) // without one there is nothing to answer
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
		m.joinLater() // a room that has just been restored may have had no legal actions to give
		return handle(event.Payload, func(reset wsproto.ClockReset) {
			if m.turn != nil {
				m.turn.deadline = reset.Deadline.Time
			}
		})
	case wsproto.TypeMatchResult:
		m.endTurn(nil)
	}
	return nil
}

// beginTurn follows the room into a turn, which is the bot's if it comes with
// legal actions.
func (m *match) beginTurn(seq int, started wsproto.TurnStarted, private wsproto.Private) {
	m.endTurn(nil)
	var legal []json.RawMessage
	if json.Unmarshal(private.LegalActions, &legal) != nil {
		return
	}
	players := slices.Clone(m.players)
	for seat := range min(len(players), len(started.Sides)) {
		players[seat].Side = started.Sides[seat]
	}
	m.turn = &openTurn{seq: seq, deadline: started.Deadline.Time, Turn: Turn{
		Room: m.room, Players: players, Options: m.options, Phase: started.Phase, Clocks: started.Clocks,
		State: started.State, Private: private.State, LegalActions: legal,
	}}
}

func (m *match) endTurn(cause error) {
	if m.turn != nil && m.turn.interrupt != nil {
		m.turn.interrupt(cause)
	}
	m.turn = nil
}

func (m *match) sendAction() {
	if m.turn != nil && m.turn.sent != nil {
		m.session.send(wsproto.Request{Type: wsproto.TypePlayAction, RoomID: m.room.RoomID, Play: *m.turn.sent})
	}
}

// rejected has the bot choose again, if the action is the one that it last sent.
func (m *match) rejected(actionID string, why wsproto.Error) {
	if t := m.turn; t != nil && t.sent != nil && t.sent.ActionID == actionID {
		m.session.bot.Logger.Warn("action rejected", "room", m.room.RoomID, "action", string(t.sent.Action), "cause", &why)
		t.sent, t.asked, t.Rejections = nil, time.Time{}, append(t.Rejections, why)
		signal(m.news)
	}
}

func (m *match) refused(frame wsproto.ErrorFrame) {
	code := frame.Code
	switch mayPass := isTemporary(code) || isInDoubt(code); {
	case mayPass && frame.ActionID != "":
		m.session.later(m.retries.NextBackOff(), m.sendAction)
	case mayPass:
		m.joinLater()
	case code == wsproto.CodeRoomNotFound || code == wsproto.CodeRoomNotMember:
		m.endTurn(nil)
		m.lost = &frame.Error
		signal(m.news)
	case code == wsproto.CodeActionStale || code == wsproto.CodeMatchFinished:
		// The events that overtook the action say all that there is to know.
	default:
		m.rejected(frame.ActionID, frame.Error)
	}
}
