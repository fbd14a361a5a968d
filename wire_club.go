package parlor

import (
	"context"

	"github.com/parlor/parlor/internal/club"
	"github.com/parlor/parlor/internal/lobby"
	"github.com/parlor/parlor/rest"
)

func (s *Server) addClub(context.Context) error {
	set := &s.services
	attendance := lobby.NewAttendance(set.Presence)
	if s.node != nil {
		s.every(catchUpInterval, "sharing viewers", attendance.Share(set.Hub, s.node))
	}
	reversi := club.New(club.Config{
		Hub: set.Hub, Lobby: set.Lobby, Players: set.Players, Presence: set.Presence, Results: set.Results,
		Attendance: attendance,
		Store:      s.store, Logger: set.Logger, Bus: set.Bus,
	})
	s.onClose(waitFor("the Reversi club", reversi.Close))
	rest.MountClub(s.router, set, reversi)
	return nil
}
