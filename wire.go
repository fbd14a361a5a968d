package parlor

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/parlor/parlor/internal/game/builtin"
	"github.com/parlor/parlor/internal/service/access"
	"github.com/parlor/parlor/internal/service/housebot"
	"github.com/parlor/parlor/internal/service/lobby"
	"github.com/parlor/parlor/internal/service/outbound"
	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/rest"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/web"
	"github.com/parlor/parlor/wsproto/gateway"
)

// parts lists what a server is made of. Each may use those before it.
func (s *Server) parts() []func(context.Context) error {
	return []func(context.Context) error{
		s.addStore, s.addNode, s.addPlayers, s.addHub, s.addPlugins, s.addLobby, s.addOutbound,
		s.addLeagues, s.addArena, s.addClub, s.addUpkeep, s.addTransports,
	}
}

func (s *Server) addPlayers(context.Context) error {
	config, err := s.config.access()
	if err != nil {
		return err
	}
	if config.AdminKey, err = s.secret(adminKeyFile); err != nil {
		return err
	}
	secret := s.config.JWTSecret
	if secret == "" {
		if secret, err = s.secret(jwtSecretFile); err != nil {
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
	if s.node != nil {
		gate.Share(s.store, s.node)
		s.catchUp("rechecking sessions", gate.Recheck)
		s.sharePresence()
	}
	return nil
}

func (s *Server) addHub(context.Context) error {
	defaults, err := s.config.gameDefaults()
	if err != nil {
		return err
	}
	if s.games, err = builtin.Registry(s.config.Games...); err != nil {
		return err
	}
	config := room.Config{
		Games: s.games, Log: s.store, Defaults: defaults, Limits: s.config.roomLimits(),
		Logger: s.config.Logger, Meter: s.services.Metrics, LastOutage: s.store.LastOutage,
	}
	if s.node != nil {
		config.Peers, config.LastOutage = s.node, func() time.Time {
			return slices.MaxFunc([]time.Time{s.store.LastOutage(), s.node.LastOutage()}, time.Time.Compare)
		}
	}
	s.services.Hub = room.NewHub(config)
	s.services.Metrics.Gauge("parlor_rooms", "Unfinished rooms.", s.services.Hub.LiveCount)
	return nil
}

// commitGrace is how long a stopping server waits for the disk before it goes on
// to close its sockets.
const commitGrace = 2 * time.Second

func (s *Server) stopRooms(ctx context.Context) error {
	s.services.Queue.Close()
	committing, cancel := context.WithTimeout(ctx, commitGrace)
	defer cancel()
	err := s.services.Hub.Close(committing)
	if s.node != nil {
		// Before sockets close, so that their rooms are running again when they reconnect.
		leaving, cancel := context.WithTimeout(ctx, commitGrace/2)
		defer cancel()
		err = errors.Join(err, s.node.Leave(leaving))
	}
	return err
}

func (s *Server) addLobby(context.Context) error {
	set := &s.services
	set.House = housebot.New(set.Hub, set.Logger)
	set.Queue = lobby.NewQueue(set.Hub, set.Players, set.Presence, set.Logger)
	set.Lobby = lobby.New(set.Hub, set.Players, set.House, set.Queue)
	set.Attendance = lobby.NewAttendance(set.Presence)
	s.onClose(waitFor("the house bots", set.House.Close))
	if s.node != nil {
		set.Queue.Share(s.store, s.node)
		s.catchUp("the queue", set.Queue.Refresh)
		s.every(catchUpInterval, "sharing viewers", set.Attendance.Share(set.Hub, s.node))
	}
	if s.config.Demo {
		if s.node == nil {
			s.onStart(set.House.BeginDemo) // so that the first visitor finds matches
		}
		s.onOneNode("the demonstration", set.House.RunDemo)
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
	s.router = rest.NewRouter(&s.services, s.compat)
	s.router.Get("/ws", sockets.ServePlayer)
	s.router.Get("/ws/watch", sockets.ServeSpectator)
	return web.Mount(s.router, &s.services)
}
