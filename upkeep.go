package parlor

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/parlor/parlor/internal/club"
	"github.com/parlor/parlor/rest"
)

const (
	upkeepInterval = time.Minute
	demoLifetime   = time.Hour
)

// Retention is the age at which a finished match is deleted. Zero means never.
type Retention time.Duration

// UnmarshalText reads a number of days, such as "30d", a [time.Duration], or "forever".
func (r *Retention) UnmarshalText(data []byte) error {
	text := strings.ToLower(strings.TrimSpace(string(data)))
	if text == "forever" {
		*r = 0
		return nil
	}
	age, err := time.ParseDuration(text)
	if days, ok := strings.CutSuffix(text, "d"); ok && strings.Trim(days, "0123456789.") == "" {
		if age, err = time.ParseDuration(days + "h"); age*24/24 != age {
			age = 0 // it overflows
		}
		age *= 24
	}
	// In "6m" somebody may mean months, and what is deleted does not come back.
	if err != nil || age < time.Hour {
		return fmt.Errorf("give an age of at least an hour, such as 30d or 12h, or forever, not %q", data)
	}
	*r = Retention(age)
	return nil
}

// addUpkeep adds the operator's routes, and deletes what is no longer to be kept.
func (s *Server) addUpkeep(context.Context) error {
	rest.MountAdmin(s.router, &s.services)
	s.every(upkeepInterval, "upkeep", func(ctx context.Context) {
		err := errors.Join(s.store.PruneDemos(ctx, time.Now().Add(-demoLifetime)), s.pruneMatches(ctx))
		if err != nil && ctx.Err() == nil {
			s.config.Logger.Warn("cannot delete old matches", "error", err)
		}
	})
	return nil
}

// pruneMatches leaves a match that it has to tally for the next round, by when
// any request that was tallying it too has ended.
func (s *Server) pruneMatches(ctx context.Context) error {
	if s.config.Retain == 0 {
		return nil
	}
	untallied, err := s.store.PruneMatches(ctx, time.Now().Add(-time.Duration(s.config.Retain)))
	if err != nil {
		return err
	}
	return club.TallyRounds(ctx, s.store, untallied)
}
