package parlor

import "context"

// LeagueConfig holds the settings of leagues.
type LeagueConfig struct{}

func (s *Server) addLeagues(context.Context) error { return nil }
