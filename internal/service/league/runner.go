package league

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/parlor/parlor/internal/lib/worker"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// listenGrace delays round 1 if the server calls any of the players, because such a
// player may register before its own HTTP server is listening.
const listenGrace = 3 * time.Second

var stepBackoff = worker.Backoff{Min: time.Second, Max: time.Minute}

// Announcer tells players how their league is going. After a crash it may hear of
// a round's start or the league's end again, and may miss a round's end.
type Announcer interface {
	// RoundStarting comes before the round's rooms are made. It must not wait for players.
	RoundStarting(report *Report, round Round)
	// RoundFinished must not wait for players either.
	RoundFinished(report *Report, round Round)
	// LeagueFinished returns once the players have been told, or ctx has ended.
	LeagueFinished(ctx context.Context, report *Report)
}

// Run drives every league that has started or starts, until ctx ends.
func (s *Service) Run(ctx context.Context, announcer Announcer) {
	var (
		drivers sync.WaitGroup
		driven  sync.Map
	)
	defer drivers.Wait()
	s.loop.Run(ctx, s.logger.With("work", "leagues"), func(ctx context.Context) (next time.Time, err error) {
		ids, err := s.store.LeaguesToRun(ctx)
		for _, id := range ids {
			_, already := driven.LoadOrStore(id, true)
			if !already {
				drivers.Go(func() {
					defer driven.Delete(id)
					s.Drive(ctx, id, announcer)
				})
			}
		}
		return next, err
	})
}

// Drive plays one league from its present state to its end, unless ctx ends first.
// All of that state is stored, so another process can take over at any moment. If two
// drive a league at once, the only harm is that announcements are sent twice.
func (s *Service) Drive(ctx context.Context, id string, announcer Announcer) {
	logger := s.logger.With("league", id)
	for done := false; !done; {
		stopped := worker.Retry(ctx, logger, stepBackoff, func() (err error) {
			done, err = s.step(ctx, id, announcer)
			// A league is not found if the database has gone back to before it was made.
			if wsproto.CodeOf(err) == wsproto.CodeRestarting || errors.Is(err, ErrNotFound) {
				done = true
				return nil
			}
			return err
		})
		if stopped != nil {
			return
		}
	}
}

// step does what is left of the current round, or else of the league.
func (s *Service) step(ctx context.Context, id string, announcer Announcer) (done bool, err error) {
	report, err := s.load(ctx, id)
	switch {
	case err != nil:
		return false, err
	case report.Status == Open:
		return true, nil
	case report.CurrentRound > 0:
		return false, s.playRound(ctx, report, announcer)
	}
	announcer.LeagueFinished(ctx, report)
	if ctx.Err() != nil {
		return false, ctx.Err()
	}
	s.logger.Info("league finished", "league", id, "champion", report.Standings[0].PlayerID)
	return true, s.store.RetireLeague(id)
}

func (s *Service) playRound(ctx context.Context, report *Report, announcer Announcer) error {
	if report.CurrentRound == 1 && slices.ContainsFunc(report.Entrants, Entrant.IsCalled) {
		if err := worker.Sleep(ctx, time.Until(report.StartedAt.Add(listenGrace))); err != nil {
			return err
		}
	}
	round := report.Rounds[report.CurrentRound-1]
	specs := report.roomSpecs(round)
	if len(specs) == len(round.Matches) {
		announcer.RoundStarting(report, round)
	}

	// The rooms are made together, so that they share a commit and no match has a head start.
	var playing sync.WaitGroup
	errs := make([]error, len(specs))
	for i, spec := range specs {
		playing.Go(func() { errs[i] = s.playMatch(ctx, spec) })
	}
	playing.Wait()
	if err := cmp.Or(errs...); err != nil {
		return err
	}

	if err := s.closeRound(ctx, report, round); err != nil {
		return err
	}
	report.Standings = rank(report.Entrants, report.Rounds)
	announcer.RoundFinished(report, round)
	return nil
}

// playMatch makes the room unless it exists, and waits for its end.
func (s *Service) playMatch(ctx context.Context, spec room.Spec) error {
	feed, err := s.hub.Feed(ctx, spec.ID)
	if wsproto.CodeOf(err) == wsproto.CodeRoomNotFound {
		feed, err = s.hub.Create(ctx, spec)
	}
	if err != nil {
		return err
	}
	return feed.Wait(ctx)
}

func (s *Service) closeRound(ctx context.Context, report *Report, round Round) error {
	if err := s.collect(ctx, report.ID, round); err != nil {
		return err
	}
	results := make([]Result, len(round.Matches))
	for i, match := range round.Matches {
		if match.result == nil {
			return fmt.Errorf("match %s is over, but its result is not listed", match.ID)
		}
		results[i] = *match.result
	}
	return s.store.CloseRound(report.ID, round.Number, results, round.Number == len(report.Rounds), time.Now())
}
