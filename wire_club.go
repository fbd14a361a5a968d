package parlor

import (
	"context"

	"github.com/parlor/parlor/internal/club"
)

func (s *Server) addClub(context.Context) error {
	set := &s.services
	s.compat.Club = club.New(club.Config{
		Hub: set.Hub, Lobby: set.Lobby, Players: set.Players, Presence: set.Presence, Attendance: set.Attendance,
		Results: set.Results, Store: s.store, Logger: set.Logger, Bus: set.Bus,
	})
	s.onClose(waitFor("the Reversi club", s.compat.Club.Close))
	return nil
}
