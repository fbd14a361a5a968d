package league

import (
	"context"
	"sync/atomic"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"
)

const (
	cachedReports = 16
	// reportLifetime bounds how long a report can outlive a database that has gone back in
	// time, and so might reach the same version by another way.
	reportLifetime = time.Minute
)

// reportCache lets the readers of a league share the work of reading it.
type reportCache = lru.Cache[string, *cachedReport]

func newReportCache() *reportCache {
	cache, _ := lru.New[string, *cachedReport](cachedReports) // it refuses only a size below 1
	return cache
}

type cachedReport struct {
	// turn serialises the readers, so that a crowd causes one load and not one each. It is
	// a channel so that a reader can give up waiting.
	turn     chan struct{}
	report   *Report
	version  version
	loadedAt time.Time
	// checks counts the readers who have begun to check the version, and checked is the
	// last of them to have succeeded.
	checks  atomic.Int64
	checked int64
}

// version differs whenever a league's report would.
type version struct {
	status                      Status
	revision, players, progress int
}

// shared returns a whole league, with performances, for reading only. It holds all that
// any node had committed when it was called.
func (s *Service) shared(ctx context.Context, id string) (*Report, error) {
	cached, ok := s.reports.Get(id)
	if !ok {
		// Ids of no league must not push real ones out.
		if _, err := s.store.League(ctx, id); err != nil {
			return nil, err
		}
		cached = &cachedReport{turn: make(chan struct{}, 1)}
		s.reports.Add(id, cached)
	}
	earlierChecks := cached.checks.Load()
	select {
	case cached.turn <- struct{}{}:
		defer func() { <-cached.turn }()
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
	// A check that began while this reader waited is as good as its own.
	if cached.checked <= earlierChecks {
		check := cached.checks.Add(1)
		if err := s.refresh(ctx, id, cached); err != nil {
			return nil, err
		}
		cached.checked = check
	}
	return cached.report, nil
}

func (s *Service) refresh(ctx context.Context, id string, cached *cachedReport) error {
	league, err := s.store.League(ctx, id)
	if err != nil {
		return err
	}
	progress, err := s.store.Progress(ctx, id, tagPrefix(id))
	if err != nil {
		return err
	}
	current := version{league.Status, league.Revision, league.PlayerCount, progress}
	if current == cached.version && time.Since(cached.loadedAt) < reportLifetime {
		return nil
	}
	report, err := s.load(ctx, id)
	if err != nil {
		return err
	}
	report.ratePerformances()
	cached.report, cached.version, cached.loadedAt = report, current, time.Now()
	return nil
}
