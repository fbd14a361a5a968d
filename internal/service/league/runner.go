package league

import (
	"context"
	"sync"
	"time"
)

// Announcer tells players how their league is going. After a crash it may hear of
// a round's start or the league's end again, and may miss a round's end.
type Announcer interface {
	// RoundStarting comes before the round's rooms are made. It must not wait for players.
	RoundStarting(report *Report, round Round)
	// MatchStarting comes just before a match's room is made, so no clock is running yet. It
	// may wait a few seconds for the players to hear what they have been told. It is called
	// for several matches at once.
	MatchStarting(ctx context.Context, players []Entrant)
	// RoundFinished must not wait for players. The round is the last if its number
	// is the report's RoundCount.
	RoundFinished(report *Report, round Round)
	// LeagueFinished returns once the players have been told, or ctx has ended.
	LeagueFinished(ctx context.Context, report *Report)
}

// Run starts the leagues whose time comes, and drives every league that has started, until ctx ends.
func (s *Service) Run(ctx context.Context, announcer Announcer) {
	r := runner{Service: s, announcer: announcer}
	defer r.running.Wait()
	s.loop.Run(ctx, s.logger.With("work", "leagues"), r.step)
}

type runner struct {
	*Service
	announcer Announcer
	running   sync.WaitGroup
	// drivers has a *driver by league id.
	drivers sync.Map
}

func (r *runner) step(ctx context.Context) (next time.Time, err error) {
	leagues, err := r.store.LeaguesToRun(ctx)
	if err != nil {
		return next, err
	}
	for _, league := range leagues {
		switch start := league.StartsAt.Time; {
		case league.Status != Open:
			r.drive(ctx, league)
		case !time.Now().Before(start):
			if err := r.store.StartLeague(league.ID, time.Now()); err != nil {
				return next, err
			}
			r.Wake()
		case next.IsZero() || start.Before(next):
			next = start
		}
	}
	return next, nil
}

// drive gives a league a driver, or tells the one that it has of a new revision.
func (r *runner) drive(ctx context.Context, league League) {
	if found, ok := r.drivers.Load(league.ID); ok {
		if d := found.(*driver); d.revision != league.Revision {
			d.revision = league.Revision
			d.interrupt()
		}
		return
	}
	d := r.newDriver(league, r.announcer)
	r.drivers.Store(league.ID, d)
	r.running.Go(func() {
		d.run(ctx)
		r.drivers.Delete(league.ID)
		// A replay may have reopened the league just as its driver was leaving.
		if d.retired {
			r.Wake()
		}
	})
}
