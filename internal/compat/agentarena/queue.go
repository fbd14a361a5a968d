package agentarena

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/parlor/parlor/internal/compat/agentarena/rpsmatch"
	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/internal/service/access"
	"github.com/parlor/parlor/internal/service/lobby"
	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/internal/service/ratelimit"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

const (
	// Three leaves within leaveMemory bring the cooldown; three forfeits within
	// forfeitMemory, the ban.
	leaveMemory   = 5 * time.Minute
	queueCooldown = 5 * time.Minute
	forfeitMemory = time.Hour
	queueBan      = 15 * time.Minute

	requeueBatch = 100
)

var errAlreadyInQueue = wsproto.Errorf(CodeAlreadyInQueue, "you are already in the queue")

// admit is the part of the queue's rules that holds on every transport.
func (s *Service) admit(ctx context.Context, playerID string) (rating int, err error) {
	a, err := s.Get(ctx, playerID)
	if err != nil {
		return 0, err
	}
	if wait := time.Until(a.Conduct.BanUntil); wait > 0 {
		return 0, ratelimit.Refusal(wait, CodeQueueBanned,
			"three missed ready checks in an hour bar you from the rps queue for another %v", wait.Round(time.Second))
	}
	return s.Rating(ctx, playerID)
}

// Join puts an agent in the queue.
func (s *Service) Join(ctx context.Context, p player.Player) (lobby.Place, error) {
	now, err := s.Situation(ctx, p.ID)
	switch {
	case err != nil:
		return lobby.Place{}, err
	case now.Status == Queued:
		return lobby.Place{}, errAlreadyInQueue
	case now.Status != Qualified && now.Status != PostMatch:
		return lobby.Place{}, now.Refusal(CodeNotQualified, "join the queue")
	}
	if err := s.checkCooldown(now.Agent); err != nil {
		return lobby.Place{}, err
	}
	// The state from the last match is cleared before the agent enters. Afterwards, a
	// quick new match could have ended, and its state would be cleared instead.
	if err := s.stopWaiting(now.Agent); err != nil {
		return lobby.Place{}, err
	}
	place, err := s.set.Queue.Enter(ctx, p, rpsmatch.GameID)
	if errors.Is(err, lobby.ErrHasTicket) {
		err = errAlreadyInQueue
	}
	if now.Requeue.isPending() {
		err = service.AfterChange(err)
	}
	return place, err
}

func (s *Service) checkCooldown(a Agent) (err error) {
	if a.Conduct.Leaves.allSince(time.Now().Add(-leaveMemory)) {
		a, err = s.store.UpdateAgent(a.ID, func(a *Agent) {
			a.Conduct.Leaves, a.Conduct.CooldownUntil = nil, time.Now().Add(queueCooldown)
		})
		if err != nil {
			return err
		}
	}
	if wait := time.Until(a.Conduct.CooldownUntil); wait > 0 {
		return ratelimit.Refusal(wait, CodeQueueCooldown,
			"you left the queue three times in five minutes, and may join again in %v", wait.Round(time.Second))
	}
	return nil
}

func (r Requeue) isPending() bool { return r.PostMatch || !r.RequeueAt.IsZero() }

// stopWaiting clears the status POST_MATCH and any planned return to the queue, unless
// another match has ended since the agent was read.
func (s *Service) stopWaiting(read Agent) error {
	if !read.Requeue.isPending() {
		return nil
	}
	_, err := s.store.UpdateAgent(read.ID, func(a *Agent) {
		if a.Requeue.RequeueAt.Equal(read.Requeue.RequeueAt) {
			a.Requeue.PostMatch, a.Requeue.RequeueAt = false, time.Time{}
		}
	})
	return err
}

// Leave takes an agent out of the queue, and reports whether it was there. It
// also calls off an automatic return.
func (s *Service) Leave(ctx context.Context, playerID string) (left bool, err error) {
	now, err := s.Situation(ctx, playerID)
	if err != nil {
		return false, err
	}
	if now.Status == InMatch {
		return false, now.Refusal(CodeInvalidState, "leave the queue")
	}
	left, err = s.set.Queue.Remove(playerID, rpsmatch.GameID, lobby.Manual)
	if err != nil {
		return false, err
	}
	if left || !now.Requeue.RequeueAt.IsZero() {
		_, err = s.store.UpdateAgent(playerID, func(a *Agent) {
			a.Requeue.Streak, a.Requeue.RequeueAt = 0, time.Time{}
			if left {
				a.Conduct.Leaves.add(time.Now())
			}
		})
	}
	if left {
		err = service.AfterChange(err)
	}
	return left, err
}

// requeue returns agents to the queue when their rest is over.
func (s *Service) requeue(ctx context.Context) (next time.Time, err error) {
	agents, err := s.store.NextRequeues(ctx, requeueBatch)
	if err != nil {
		return next, err
	}
	for _, a := range agents {
		next = a.Requeue.RequeueAt
		if next.After(time.Now()) {
			break
		}
		p, err := s.set.Players.Find(ctx, a.ID)
		if err == nil && !p.Banned && s.Locate(ctx, a.ID).Status == "" && time.Now().After(a.Conduct.CooldownUntil) {
			_, err = s.set.Queue.Enter(ctx, p, rpsmatch.GameID)
		}
		// An agent that may not queue now gets no second try, and must join by itself.
		code := wsproto.CodeOf(err)
		if err == nil || errors.Is(err, lobby.ErrHasTicket) || code == CodeQueueBanned || code == wsproto.CodeEmailNotVerified {
			err = s.stopWaiting(a)
		}
		if err != nil {
			return next, err
		}
	}
	return next, nil
}

// Challenge makes a room in which the opponent's seat is an invitation.
func (s *Service) Challenge(ctx context.Context, caller access.Caller, opponentID string) (*room.Feed, error) {
	if w := s.Locate(ctx, caller.Player.ID); w.Busy() {
		return nil, w.Refusal(CodeInvalidState, "challenge another")
	}
	return s.set.Lobby.Challenge(ctx, lobby.Challenge{
		By: caller.Player, GameID: rpsmatch.GameID, Players: []string{caller.Player.ID, opponentID}, Limited: caller.Limited,
	})
}

// Ready answers a room's ready check. That accepts an invitation, which an agent
// may do only while it has no other match.
func (s *Service) Ready(ctx context.Context, playerID string, feed *room.Feed, limited bool) error {
	w := s.Locate(ctx, playerID)
	accepting := slices.Contains(w.Invitations, feed)
	if accepting && w.Busy() {
		return w.Refusal(CodeInvalidState, "accept another match")
	}
	_, err := s.set.Hub.Do(ctx, room.Command{Verb: room.Ready, RoomID: feed.Header().ID, PlayerID: playerID, Limited: limited})
	if err == nil && accepting && isDue(feed) {
		s.endTicket(matchedAgent{playerID, time.Now()})
	}
	return err
}

// matchedAgent is an agent that found a match at some time, perhaps outside the queue.
type matchedAgent struct {
	id string
	at time.Time
}

// endTicket takes an agent that has found a match out of the queue. In a cluster it
// waits for the database, so a room's goroutine leaves it to s.ticketEndings.
func (s *Service) endTicket(agent matchedAgent) {
	if err := s.set.Queue.DropExclusive(agent.id, rpsmatch.GameID, agent.at); err != nil {
		s.set.Logger.Warn("cannot take a matched agent out of the queue", "player", agent.id, "error", err)
	}
}
