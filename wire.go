package parlor

import (
	"context"
	"fmt"
	"os"
	"time"

	"github.com/parlor/parlor/internal/access"
	"github.com/parlor/parlor/internal/games"
	"github.com/parlor/parlor/internal/house"
	"github.com/parlor/parlor/internal/lobby"
	"github.com/parlor/parlor/internal/metrics"
	"github.com/parlor/parlor/internal/outbound"
	"github.com/parlor/parlor/internal/player"
	"github.com/parlor/parlor/internal/store"
	"github.com/parlor/parlor/rest"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto/gateway"
)

// parts lists what a server is made of. Each may use those before it.
func (s *Server) parts() []func(context.Context) error {
	return []func(context.Context) error{
		s.addStore, s.addPlayers, s.addHub, s.addPlugins, s.addLobby, s.addOutbound, s.addTransports,
		s.addLeagues, s.addArena, s.addClub, s.addSite, s.addUpkeep,
	}
}

func (s *Server) addStore(ctx context.Context) (err error) {
	if err = os.MkdirAll(s.config.Data, 0o700); err == nil {
		s.store, err = store.Open(ctx, s.config.Data, s.config.Logger)
	}
	if err != nil {
		return fmt.Errorf("cannot use the data folder %s: %w", s.config.Data, err)
	}
	s.onClose(waitFor("the database", s.store.Close))
	s.services.Results, s.services.Ready = s.store, s.store.Check
	s.services.Logger, s.services.Metrics = s.config.Logger, metrics.New()
	return nil
}

func (s *Server) addPlayers(context.Context) error {
	config, err := s.config.access()
	if err != nil {
		return err
	}
	if config.AdminKey, err = loadSecret(s.config.Data, adminKeyFile, "admin_"); err != nil {
		return err
	}
	secret := s.config.JWTSecret
	if secret == "" {
		if secret, err = loadSecret(s.config.Data, jwtSecretFile, ""); err != nil {
			return err
		}
	}
	config.Players, config.Presence = player.NewService(s.store, []byte(secret)), new(player.Presence)
	gate, err := access.NewGate(config)
	if err != nil {
		return fmt.Errorf("--allow-origin: %w", err)
	}
	s.services.Players, s.services.Presence, s.services.Gate = config.Players, config.Presence, gate
	s.services.Metrics.Gauge("parlor_sockets", "Open sockets and streams.", gate.Sessions)
	return nil
}

func (s *Server) addHub(context.Context) error {
	defaults, err := s.config.gameDefaults()
	if err != nil {
		return err
	}
	if s.games, err = games.Registry(s.config.Games...); err != nil {
		return err
	}
	s.services.Hub = room.NewHub(room.Config{
		Games: s.games, Log: s.store, Defaults: defaults, Limits: s.config.roomLimits(),
		Logger: s.config.Logger, Meter: s.services.Metrics,
	})
	s.services.Metrics.Gauge("parlor_rooms", "Unfinished rooms.", s.services.Hub.LiveCount)
	return nil
}

// commitGrace is how long a stopping server waits for the disk before it goes on
// to close its sockets.
const commitGrace = 2 * time.Second

func (s *Server) stopRooms(ctx context.Context) error {
	s.services.Queue.Close()
	ctx, cancel := context.WithTimeout(ctx, commitGrace)
	defer cancel()
	return s.services.Hub.Close(ctx)
}

func (s *Server) addLobby(context.Context) error {
	set := &s.services
	set.House = house.New(set.Hub, set.Logger)
	set.Queue = lobby.NewQueue(set.Hub, set.Players, set.Presence, set.Logger)
	set.Lobby = lobby.New(set.Hub, set.Players, set.House, set.Queue)
	s.onClose(waitFor("the house bots", set.House.Close))
	if s.config.Demo {
		s.onStart(set.House.StartDemo)
	}
	return nil
}

func (s *Server) addOutbound(context.Context) error {
	allowed, err := parseNetworks("--callback-allow", s.config.CallbackAllow)
	if err != nil {
		return err
	}
	s.services.Outbound = outbound.NewClient(allowed)
	s.onClose(waitFor("outgoing calls", s.services.Outbound.Close))
	return nil
}

func (s *Server) addTransports(context.Context) (err error) {
	s.services.PublicURL = s.config.PublicURL
	if s.services.Location, err = s.config.location(); err != nil {
		return err
	}
	sockets := gateway.New(&s.services)
	s.router = rest.NewRouter(&s.services)
	s.router.Get("/ws", sockets.ServePlayer)
	s.router.Get("/ws/watch", sockets.ServeSpectator)
	return nil
}
