package agentarena

import (
	"context"
	"slices"
	"time"

	"github.com/parlor/parlor/internal/compat/agentarena/rpsmatch"
	"github.com/parlor/parlor/internal/service/aftermath"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/lobby"
	"github.com/parlor/parlor/internal/service/webhook"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// FollowerName is the name under which the Arena follows results.
const FollowerName = "arena"

const (
	// resultWait bounds the wait for a room to show a result that is stored.
	resultWait = 5 * time.Second
	longRest   = 5 * time.Minute
)

// Settlement is what a finished match does to its agents.
type Settlement struct {
	Match aftermath.Match
	// Apply is called for each seat that is not the house's. What it returns is
	// stored with the agent.
	Apply func(seat int, a *Agent) []webhook.Delivery
}

// Settle returns once the matches that have just finished are accounted for.
func (s *Service) Settle(ctx context.Context) error { return s.settling.CatchUp(ctx) }

// settle is the Arena's [aftermath.Follower].
func (s *Service) settle(ctx context.Context, claim aftermath.Claim, matches []aftermath.Match) error {
	var (
		settlements []Settlement
		banned      []string
		hasWebhooks bool
	)
	for _, finished := range matches {
		match := finished.Match
		rounds, err := s.ratedRounds(ctx, match)
		if err != nil {
			return err
		}
		settlements = append(settlements, Settlement{finished, func(seat int, a *Agent) []webhook.Delivery {
			if match.Origin.Tag == QualificationTag {
				a.Qualification.conclude(match)
				return nil
			}
			a.Record.add(match, rounds, seat)
			a.planNext(match, seat)
			a.Conduct.countTimeout(match, seat)
			if a.Conduct.judge(match, seat) {
				banned = append(banned, a.ID)
			}
			hasWebhooks = hasWebhooks || a.hasCallback()
			return a.finishedWebhooks(match.Result, seat)
		}})
	}
	if err := s.store.Settle(claim, settlements); err != nil {
		return err
	}
	for _, id := range banned {
		// The queue tells the watchers of an agent that it removes. Others are told here.
		removed, _ := s.set.Queue.Remove(id, rpsmatch.GameID, lobby.Banned) // the ban itself is stored
		if !removed {
			s.watchers.tell(id, Notice{Change: lobby.Change{Left: lobby.Banned}})
		}
	}
	if hasWebhooks {
		s.webhooks.Wake()
	}
	s.loop.Wake() // a settlement may have planned a return to the queue
	return nil
}

// ratedRounds returns the rounds that go on the players' records.
func (s *Service) ratedRounds(ctx context.Context, match history.Match) ([]rpsmatch.Round, error) {
	if !match.IsRated() {
		return nil, nil
	}
	feed, err := s.set.Hub.Feed(ctx, match.RoomID)
	if code := wsproto.CodeOf(err); code == wsproto.CodeStorageUnavailable || code == wsproto.CodeRoomUnreachable || code == wsproto.CodeRestarting {
		return nil, err // settling the match now would leave its rounds out for good
	}
	if err != nil {
		if ctx.Err() == nil { // one damaged archive must not hold up every later match
			s.set.Logger.Error("cannot read a match, so its rounds are in no statistics", "room", match.RoomID, "error", err)
		}
		return nil, ctx.Err()
	}
	// A result is stored a moment before its room shows it.
	ctx, cancel := context.WithTimeout(ctx, resultWait)
	defer cancel()
	if err := feed.Wait(ctx); err != nil {
		return nil, wsproto.Errorf(wsproto.CodeRoomUnreachable, "room %s does not show its result yet; try again", match.RoomID)
	}
	return rpsmatch.Read(feed, room.Spectator).Rounds, nil
}

func (r *Record) add(match history.Match, rounds []rpsmatch.Round, seat int) {
	if !match.IsRated() {
		return
	}
	switch match.Players[seat].Outcome {
	case history.Win:
		r.Wins++
	case history.Loss:
		r.Losses++
	default:
		r.Draws++
	}
	for _, round := range rounds {
		if !round.Resolved {
			continue
		}
		r.Rounds++
		if round.Committed[seat] {
			r.Moves++
		}
		if round.Plays[seat].PredictionHit {
			r.Hits++
		}
	}
}

// judge records a missed ready check of a match from the queue, if the opponent was
// ready. It reports whether that brings a ban.
func (c *Conduct) judge(match history.Match, seat int) (banned bool) {
	result, at := match.Result, match.FinishedAt.Time
	if match.Source != wsproto.SourceQueue || result.Reason != wsproto.ReasonNoShow || !slices.Equal(result.ForfeitedSeats, []int{seat}) {
		return false
	}
	c.Forfeits.add(at)
	if !c.Forfeits.allSince(at.Add(-forfeitMemory)) {
		return false
	}
	c.BanUntil = at.Add(queueBan)
	return true
}

// planNext decides when the agent returns to the queue by itself, if it does.
func (a *Agent) planNext(match history.Match, seat int) {
	played, end := !match.StartedAt.IsZero(), match.FinishedAt.Time
	if !played && match.Source != wsproto.SourceQueue {
		return // an invitation that came to nothing changes nothing
	}
	a.Requeue.PostMatch, a.Requeue.RequeueAt = played, time.Time{}
	absent := !played && slices.Contains(match.Result.ForfeitedSeats, seat)
	if !a.Settings.AutoRequeue || !a.Qualification.Passed() || absent {
		a.Requeue.Streak = 0
		return
	}
	if played {
		a.Requeue.Streak++
	}
	a.Requeue.RequeueAt = end.Add(time.Duration(a.Settings.RestBetweenSec) * time.Second)
	if a.Requeue.Streak >= a.Settings.MaxConsecutiveMatches {
		a.Requeue.Streak, a.Requeue.RestUntil = 0, end.Add(longRest)
	}
	if a.Requeue.RestUntil.After(end) {
		a.Requeue.RequeueAt = a.Requeue.RestUntil
	}
}
