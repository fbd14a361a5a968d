package parlor

import (
	"context"

	"github.com/parlor/parlor/internal/lobby"
	"github.com/parlor/parlor/rest"
)

func (s *Server) addClub(context.Context) error {
	set := &s.services
	rest.MountClub(s.router, set, lobby.NewSchedule(set.Hub, s.store), lobby.NewAttendance(set.Presence))
	return nil
}
