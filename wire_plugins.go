package parlor

import "context"

// PluginConfig holds the settings of dropped-in games.
type PluginConfig struct{}

func (s *Server) addPlugins(context.Context) error { return nil }
