package client

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/cenkalti/backoff/v5"

	"github.com/parlor/parlor/wsproto"
)

// maxRejections is how often Choose is retried in one turn. It equals the number of
// rejections that the server records.
const maxRejections = 10

var errDeclined = errors.New("the invitation was declined")

// match is the bot's state in one room. The socket's reader updates it (follow.go),
// and its own goroutine calls the bot (this file).
type match struct {
	session *Session
	wake    chan struct{} // signalled when the goroutine may have something to do
	// accepted reports that the bot has agreed to play. Only the goroutine uses it.
	accepted bool

	done   chan struct{} // closed once result or err is set
	result wsproto.MatchResult
	err    error

	// The session's lock guards the rest.
	room    Room
	players []wsproto.Player
	options wsproto.Options
	turn    *openTurn // nil unless the bot has yet to act
	// known is the sequence as of which the fields above are current, and received is
	// that of the last event received. After a snapshot, known is ahead until the
	// missed events have arrived.
	known, received int
	unseen          []wsproto.Event    // events not yet passed to OnEvent
	unready         *wsproto.RoomState // a snapshot in which the seat is not ready
	lost            error              // why the room can no longer be followed
	retries         backoff.BackOff
	rejoining       bool
	unclaimed       bool // the room came from the queue, and no call of Queue is waiting for it
	ended           bool
}

func newMatch(s *Session, roomID, gameID string) *match {
	return &match{
		session: s, room: Room{RoomID: roomID, GameID: gameID},
		wake: make(chan struct{}, 1), done: make(chan struct{}), retries: newBackoff(),
	}
}

func (m *match) wait(ctx context.Context) (wsproto.MatchResult, error) {
	select {
	case <-m.done:
		return m.result, m.err
	case <-ctx.Done():
		return wsproto.MatchResult{}, context.Cause(ctx)
	}
}

func (m *match) run() {
	s := m.session
	for over := false; !over; {
		select {
		case <-m.wake:
			over, m.err = m.catchUp()
		case <-s.ctx.Done():
			return
		}
		if !over {
			m.answerTurn()
		}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	m.ended = true
	close(m.done)
	s.later(rememberEnded, func() { delete(s.matches, m.room.RoomID) })
}

// catchUp answers the ready check if one is pending, and passes new events to
// OnEvent. It reports whether the match is over.
func (m *match) catchUp() (over bool, err error) {
	s := m.session
	s.mu.Lock()
	room, unready, events, lost := m.room, m.unready, m.unseen, m.lost
	m.unready, m.unseen = nil, nil
	s.mu.Unlock()

	if unready != nil {
		m.answerReadyCheck(room, *unready)
		if !m.accepted {
			return true, errDeclined
		}
	}
	for _, event := range events {
		if s.bot.OnEvent != nil {
			s.bot.OnEvent(room, event)
		}
		if event.Type == wsproto.TypeMatchResult {
			return true, json.Unmarshal(event.Payload, &m.result)
		}
	}
	return lost != nil, lost
}

// answerReadyCheck sends ready, or declines an invitation that the bot does not
// accept. It records the decision in m.accepted.
func (m *match) answerReadyCheck(room Room, state wsproto.RoomState) {
	s, waiting := m.session, state.Status == wsproto.StatusWaiting
	invited := state.Source == wsproto.SourceChallenge && !state.Players[room.Seat].Accepted
	m.accepted = m.accepted || !invited || waiting && s.bot.Accept != nil && s.bot.Accept(state)

	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case waiting && m.accepted:
		s.send(wsproto.Request{Type: wsproto.TypeReady, RoomID: room.RoomID})
	case waiting:
		s.send(wsproto.Request{Type: wsproto.TypeResign, RoomID: room.RoomID})
	}
}

// answerTurn has the bot choose, if a choice is due.
func (m *match) answerTurn() {
	s := m.session
	s.mu.Lock()
	t := m.turn
	if !m.choiceIsDue() {
		s.mu.Unlock()
		return
	}
	ctx, cancel := context.WithDeadline(s.ctx, t.deadline.Add(-s.skew))
	defer cancel()
	ctx, t.interrupt = context.WithCancelCause(ctx)
	t.asked = t.deadline
	turn := t.Turn
	s.mu.Unlock()

	action, err := s.bot.choose(ctx, turn)

	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case err != nil && ctx.Err() == nil:
		s.stop(fmt.Errorf("choosing a move in room %s: %w", turn.RoomID, err))
	case action != nil && m.turn == t:
		// Send the action even if its deadline has passed: if the server was down, it
		// gives the turn its time again.
		t.sent = &wsproto.Play{Action: action, ActionID: rand.Text(), Turn: t.seq}
		m.sendAction()
	}
}

func (m *match) choiceIsDue() bool {
	t, caughtUp := m.turn, m.received == m.known && len(m.unseen) == 0
	return caughtUp && t != nil && t.sent == nil && !t.asked.Equal(t.deadline) && len(t.Rejections) < maxRejections
}

// choose returns the bot's action as JSON, or nil if it has none.
func (b *Bot) choose(ctx context.Context, turn Turn) (json.RawMessage, error) {
	action, err := b.Choose(ctx, turn)
	if err != nil {
		return nil, err
	}
	encoded, err := json.Marshal(action)
	if err != nil || string(encoded) == "null" {
		return nil, err
	}
	return encoded, nil
}
