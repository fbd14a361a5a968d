package client

import (
	"context"
	"slices"

	"github.com/parlor/parlor/wsproto"
)

// ticket is a call of [Session.Queue] that has no room yet. It gets one answer.
type ticket chan seating

type seating struct {
	match *match
	err   error
}

// Queue waits in a game's queue, plays the match and returns its result. If the
// player already has a match from that queue which no call is waiting for, as
// after a restart, it returns that one's result instead.
//
// If ctx ends first, it leaves the queue; a match that has begun is still played.
func (s *Session) Queue(ctx context.Context, gameID string) (wsproto.MatchResult, error) {
	ctx, cancel := s.withSession(ctx)
	defer cancel()
	t := s.takeTicket(gameID)
	select {
	case seated := <-t:
		if seated.err != nil {
			return wsproto.MatchResult{}, seated.err
		}
		return seated.match.wait(ctx)
	case <-ctx.Done():
		s.mu.Lock()
		defer s.mu.Unlock()
		s.dropTicket(gameID, t)
		return wsproto.MatchResult{}, context.Cause(ctx)
	}
}

func (s *Session) takeTicket(gameID string) ticket {
	s.mu.Lock()
	defer s.mu.Unlock()
	t := make(ticket, 1)
	for _, m := range s.matches {
		if m.unclaimed && !m.ended && m.room.GameID == gameID {
			m.unclaimed = false
			t <- seating{match: m}
			return t
		}
	}
	s.tickets[gameID] = append(s.tickets[gameID], t)
	s.syncQueue(gameID)
	return t
}

// The methods below must be called with the session's lock held.

// redeemTicket gives a new room from the queue to the call that has waited longest.
func (s *Session) redeemTicket(m *match) {
	waiting := s.tickets[m.room.GameID]
	m.unclaimed = len(waiting) == 0
	if !m.unclaimed {
		waiting[0] <- seating{match: m}
		s.dropTicket(m.room.GameID, waiting[0])
	}
}

func (s *Session) dropTicket(gameID string, t ticket) {
	s.tickets[gameID] = slices.DeleteFunc(s.tickets[gameID], func(other ticket) bool { return other == t })
	if len(s.tickets[gameID]) == 0 {
		delete(s.tickets, gameID)
	}
	s.syncQueue(gameID)
}

// syncQueue sends queue if any call of Queue is waiting for the game, and unqueue
// otherwise. The server keeps at most one ticket for a player and a game, so
// repeating this is harmless.
func (s *Session) syncQueue(gameID string) {
	request := wsproto.Request{Type: wsproto.TypeUnqueue, GameID: gameID}
	if len(s.tickets[gameID]) > 0 {
		request.Type = wsproto.TypeQueue
	}
	s.send(request)
}

func (s *Session) queueRefused(gameID string, refusal *wsproto.Error) {
	if isTemporary(refusal.Code) || isInDoubt(refusal.Code) {
		s.later(resendDelay, func() { s.syncQueue(gameID) })
		return
	}
	for _, t := range s.tickets[gameID] {
		t <- seating{err: refusal}
	}
	delete(s.tickets, gameID)
}
