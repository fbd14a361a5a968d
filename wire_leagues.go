package parlor

import (
	"context"

	"github.com/parlor/parlor/internal/league"
	"github.com/parlor/parlor/rest"
)

// LeagueConfig holds the settings of leagues.
type LeagueConfig struct {
	MaxLeaguesPerHour int `default:"10" help:"Leagues that one player may create in an hour, when limits apply."`
}

func (s *Server) addLeagues(context.Context) error {
	set := &s.services
	set.Leagues = league.NewService(s.store, set.Hub, set.Logger, s.config.MaxLeaguesPerHour)
	rest.MountLeagues(s.router, set)
	s.inBackground("the leagues", func(ctx context.Context) { set.Leagues.Run(ctx, league.Silent{}) })
	return nil
}
