package parlor

import "context"

func (s *Server) addSite(context.Context) error { return nil }
