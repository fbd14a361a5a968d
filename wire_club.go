package parlor

import "context"

func (s *Server) addClub(context.Context) error { return nil }
