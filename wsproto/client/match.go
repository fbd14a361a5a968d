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

	// Only the goroutine uses these.
	admitted bool            // the bot has agreed to play
	prepared bool            // Prepare has succeeded, or there is none
	untold   []wsproto.Event // events for the next Turn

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
	snapshot        *wsproto.RoomState // one that the goroutine has yet to look at
	resignation     *wsproto.Request   // sent again after each snapshot
	stopPreparing   context.CancelFunc // ends the context of Prepare
	decided         bool               // the room is known to be finished or lost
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
	if s.bot.OnLeave != nil {
		s.bot.OnLeave(m.place())
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if m.admitted {
		s.admitted--
	}
	m.ended, m.untold = true, nil
	close(m.done)
	s.later(rememberEnded, func() { delete(s.matches, m.room.RoomID) })
}

func (m *match) place() Room {
	m.session.mu.Lock()
	defer m.session.mu.Unlock()
	return m.room
}

// catchUp looks at a new snapshot if there is one, and passes new events to OnEvent.
// It reports whether the match is over.
func (m *match) catchUp() (over bool, err error) {
	s := m.session
	s.mu.Lock()
	room, snapshot, events, lost := m.room, m.snapshot, m.unseen, m.lost
	m.snapshot, m.unseen = nil, nil
	s.mu.Unlock()

	if snapshot != nil {
		m.takeSeat(room, *snapshot)
		if !m.admitted {
			return true, errDeclined
		}
	}
	if s.ctx.Err() != nil {
		return false, nil // Prepare may have been cut short
	}
	m.untold = append(m.untold, events...)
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

// takeSeat declines a room that the bot will not play. At a room's first snapshot it
// has the bot prepare, and at every one it sends ready if that has not taken effect.
func (m *match) takeSeat(room Room, state wsproto.RoomState) {
	s, waiting := m.session, state.Status == wsproto.StatusWaiting
	if !m.admitted {
		m.admitted = s.admit(room, state)
		m.prepared = m.admitted && m.prepare(room, state)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case waiting && !m.admitted:
		s.send(wsproto.Request{Type: wsproto.TypeResign, RoomID: room.RoomID})
	case waiting && m.prepared && room.Seat < len(state.Players) && !state.Players[room.Seat].Ready:
		s.send(wsproto.Request{Type: wsproto.TypeReady, RoomID: room.RoomID})
	}
}

// prepare calls the bot's Prepare, and reports whether the bot can play.
func (m *match) prepare(room Room, state wsproto.RoomState) bool {
	s := m.session
	if s.bot.Prepare == nil {
		return true
	}
	ctx, cancel := context.WithCancel(s.ctx)
	defer cancel()
	s.mu.Lock()
	m.stopPreparing = cancel
	decided := m.decided
	s.mu.Unlock()
	if decided {
		return false
	}
	err := s.bot.Prepare(ctx, room, state)
	if err != nil {
		s.mu.Lock()
		defer s.mu.Unlock()
		m.botFailed(ctx, fmt.Errorf("preparing for room %s: %w", room.RoomID, err))
	}
	return err == nil
}

// botFailed acts on an error of Prepare or Choose, given the context of that call. It
// must be called with the session's lock held.
func (m *match) botFailed(ctx context.Context, err error) {
	resignation, resigns := errors.AsType[*Resignation](err)
	switch {
	case resigns:
		m.resignation = &wsproto.Request{Type: wsproto.TypeResign, RoomID: m.room.RoomID, Fault: resignation.Fault}
		m.session.send(*m.resignation)
	case ctx.Err() == nil:
		m.session.stop(err)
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

	turn.Events, m.untold = m.untold, nil
	play, err := s.bot.choose(ctx, turn)

	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case err != nil:
		m.botFailed(ctx, fmt.Errorf("choosing a move in room %s: %w", turn.RoomID, err))
	case play != nil && m.turn == t:
		// Send the action even if its deadline has passed: if the server was down, it
		// gives the turn its time again.
		play.ActionID, play.Turn = rand.Text(), t.seq
		t.sent = play
		m.sendAction()
	}
}

func (m *match) choiceIsDue() bool {
	t, caughtUp := m.turn, m.received == m.known && len(m.unseen) == 0
	playing := m.prepared && m.resignation == nil
	return playing && caughtUp && t != nil && t.sent == nil && !t.asked.Equal(t.deadline) && len(t.Rejections) < maxRejections
}

// choose returns the bot's move, or nil if it has none.
func (b *Bot) choose(ctx context.Context, turn Turn) (*wsproto.Play, error) {
	chosen, err := b.Choose(ctx, turn)
	if err != nil {
		return nil, err
	}
	return playOf(chosen)
}
