package parlor

import (
	"context"

	"github.com/parlor/parlor/internal/compat/reversiclub"
)

func (s *Server) addClub(context.Context) error {
	set := &s.services
	s.compat.Club = reversiclub.New(reversiclub.Config{
		Hub: set.Hub, Lobby: set.Lobby, Players: set.Players, Presence: set.Presence, Attendance: set.Attendance,
		Results: set.Results, Store: s.store, Logger: set.Logger, Bus: set.Bus,
	})
	s.onClose(waitFor("the Reversi club", s.compat.Club.Close))
	return nil
}
