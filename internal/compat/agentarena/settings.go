package agentarena

import (
	"cmp"
	"context"

	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/internal/service/decode"
	"github.com/parlor/parlor/internal/service/player"
)

const (
	maxStreak  = 100
	maxRestSec = 3600
)

// Patch changes the settings that it has.
type Patch struct {
	AutoRequeue           *bool     `json:"autoRequeue"`
	MaxConsecutiveMatches *int      `json:"maxConsecutiveMatches"`
	RestBetweenSec        *int      `json:"restBetweenSec"`
	AllowedIPs            *[]string `json:"allowedIps"`
}

// Configure applies a patch, unless any of it is wrong, and returns the outcome.
func (s *Service) Configure(ctx context.Context, p player.Player, patch Patch) (Settings, player.Allowlist, error) {
	allowed, err := patch.check(p.AllowedIPs)
	if err == nil {
		_, err = s.Get(ctx, p.ID) // matches that have ended are settled by the old settings
	}
	if err != nil {
		return Settings{}, "", err
	}
	a, err := s.store.UpdateAgent(p.ID, patch.apply)
	if err == nil && patch.AllowedIPs != nil {
		err = service.AfterChange(s.set.Gate.SetAllowedIPs(p.ID, allowed))
	}
	return a.Settings, allowed, err
}

// check returns the allowlist that the patch leaves.
func (p Patch) check(allowed player.Allowlist) (_ player.Allowlist, err error) {
	if p.AllowedIPs != nil {
		allowed, err = player.ParseAllowlist(*p.AllowedIPs)
		if err != nil {
			return "", decode.BadField("allowedIps", "%v", err)
		}
	}
	return allowed, cmp.Or(
		checkOptional("maxConsecutiveMatches", p.MaxConsecutiveMatches, 1, maxStreak),
		checkOptional("restBetweenSec", p.RestBetweenSec, 0, maxRestSec))
}

func checkOptional(field string, value *int, lowest, highest int) error {
	if value == nil {
		return nil
	}
	return decode.CheckRange(field, *value, lowest, highest)
}

func (p Patch) apply(a *Agent) {
	old := a.Settings
	a.Settings = Settings{
		AutoRequeue:           *cmp.Or(p.AutoRequeue, &old.AutoRequeue),
		MaxConsecutiveMatches: *cmp.Or(p.MaxConsecutiveMatches, &old.MaxConsecutiveMatches),
		RestBetweenSec:        *cmp.Or(p.RestBetweenSec, &old.RestBetweenSec),
	}
	if !a.Settings.AutoRequeue {
		a.Requeue = Requeue{PostMatch: a.Requeue.PostMatch}
	}
}
