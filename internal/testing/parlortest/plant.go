package parlortest

import (
	"log/slog"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/game/builtin"
	"github.com/parlor/parlor/internal/store"
	"github.com/parlor/parlor/room"
)

// Plant restarts the server with one more room in its data folder. It is for a room that
// no route makes, such as one of an earlier version's.
func (s *Server) Plant(spec room.Spec) {
	s.t.Helper()
	s.Stop()
	ctx := s.t.Context()
	db, err := store.Open(ctx, s.Data, store.Config{Logger: slog.New(slog.DiscardHandler)})
	require.NoError(s.t, err)
	games, err := builtin.Registry()
	require.NoError(s.t, err)
	hub := room.NewHub(room.Config{Games: games, Log: db})
	require.NoError(s.t, hub.Recover(ctx))
	_, err = hub.Create(ctx, spec)
	require.NoError(s.t, err)
	require.NoError(s.t, hub.Close(ctx))
	require.NoError(s.t, db.Close())
	s.start()
}
