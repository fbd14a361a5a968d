package parlor

import "context"

// ArenaConfig holds the settings of the Agent Arena API.
type ArenaConfig struct{}

func (s *Server) addArena(context.Context) error { return nil }
