package league

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"time"

	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

const (
	// listenGrace comes before round 1 if any player is called: they register
	// before they listen.
	listenGrace = 3 * time.Second
	// A step that failed is tried again after a time that grows between these.
	minRetryDelay = time.Second
	maxRetryDelay = time.Minute
)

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
	for ctx.Err() == nil {
		var ids []string
		persevere(ctx, s.logger, func() (done bool, err error) {
			ids, err = s.store.LeaguesToRun(ctx)
			return true, err
		})
		for _, id := range ids {
			if _, already := driven.LoadOrStore(id, true); !already {
				drivers.Go(func() {
					defer driven.Delete(id)
					s.Drive(ctx, id, announcer)
				})
			}
		}
		select {
		case <-s.started:
		case <-ctx.Done():
		}
	}
}

// Drive takes one league from wherever it stands to its end, unless ctx ends
// first. It holds nothing that another process would need in order to take over,
// and two drivers at once do no worse than announce things twice.
func (s *Service) Drive(ctx context.Context, id string, announcer Announcer) {
	persevere(ctx, s.logger.With("league", id), func() (bool, error) { return s.step(ctx, id, announcer) })
}

// persevere repeats a step until it is done, with a pause after each failure.
func persevere(ctx context.Context, logger *slog.Logger, step func() (done bool, err error)) {
	for delay := time.Duration(0); pause(ctx, delay) == nil; {
		done, err := step()
		switch {
		case ctx.Err() != nil, wsproto.CodeOf(err) == wsproto.CodeRestarting, done && err == nil:
			return
		case err == nil:
			delay = 0
		default:
			delay = min(max(2*delay, minRetryDelay), maxRetryDelay)
			logger.Warn("a league cannot go on just now", "error", err, "retryIn", delay)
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
	if announcer.LeagueFinished(ctx, report); ctx.Err() != nil {
		return false, ctx.Err()
	}
	s.logger.Info("league finished", "league", id, "champion", report.Standings[0].PlayerID)
	return true, s.store.RetireLeague(id)
}

func (s *Service) playRound(ctx context.Context, report *Report, announcer Announcer) error {
	if report.CurrentRound == 1 && slices.ContainsFunc(report.Entrants, Entrant.IsCalled) {
		if err := pause(ctx, time.Until(report.StartedAt.Add(listenGrace))); err != nil {
			return err
		}
	}
	round := report.Rounds[report.CurrentRound-1]
	specs := report.roomSpecs(round)
	if len(specs) == len(round.Matches) {
		announcer.RoundStarting(report, round)
	}

	// All at once, so that the rooms share a commit and no match has a head start.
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

func pause(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
	case <-ctx.Done():
	}
	return ctx.Err()
}
