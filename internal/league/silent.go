package league

import "context"

// Silent is an [Announcer] that tells nobody.
type Silent struct{}

// RoundStarting implements [Announcer].
func (Silent) RoundStarting(*Report, Round) {}

// RoundFinished implements [Announcer].
func (Silent) RoundFinished(*Report, Round) {}

// LeagueFinished implements [Announcer].
func (Silent) LeagueFinished(context.Context, *Report) {}
