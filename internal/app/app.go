// Package app builds a server from its parts, and runs it.
package app

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"github.com/go-chi/chi/v5"

	"github.com/parlor/parlor/internal/compat/reversiclub"
	"github.com/parlor/parlor/internal/game/builtin"
	"github.com/parlor/parlor/internal/lib/outage"
	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/internal/service/achievement"
	"github.com/parlor/parlor/internal/service/collusion"
	"github.com/parlor/parlor/internal/service/fault"
	"github.com/parlor/parlor/internal/service/housebot"
	"github.com/parlor/parlor/internal/service/league"
	"github.com/parlor/parlor/internal/service/lobby"
	"github.com/parlor/parlor/internal/service/metrics"
	"github.com/parlor/parlor/internal/service/outbound"
	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/internal/service/season"
	"github.com/parlor/parlor/rest"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/web"
	"github.com/parlor/parlor/wsproto/gateway"
)

// App is a running server. It is safe for concurrent use.
type App struct {
	router    *chi.Mux
	lifecycle *lifecycle
}

// New builds a server and resumes its live matches. The context bounds only the start.
func New(ctx context.Context, config Config) (*App, error) {
	life := new(lifecycle)
	router, err := build(ctx, config, life)
	if err == nil {
		err = life.start(ctx)
	}
	if err != nil {
		closing, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownTimeout)
		defer cancel()
		return nil, errors.Join(err, life.close(closing))
	}
	return &App{router, life}, nil
}

// build makes every part of a server, each from those above it. Parts register their
// background work and their clean-up with life, which starts them in this order and
// closes them in reverse.
func build(ctx context.Context, config Config, life *lifecycle) (*chi.Mux, error) {
	logger, meters := config.Logger, metrics.New()
	outages := &outage.Tracker{Observe: meters.OutageReported}

	// Storage, and the other nodes that share it.
	db, err := openStore(ctx, config, outages, life)
	if err != nil {
		return nil, err
	}
	nodes, err := joinDeployment(ctx, config, db, outages, life)
	if err != nil {
		return nil, err
	}

	// Who may call.
	presence := new(player.Presence)
	players, gate, err := openGate(config, db, presence)
	if err != nil {
		return nil, err
	}
	nodes.shareAccess(gate, presence, db)
	emails, err := runEmail(config, db, players, nodes)
	if err != nil {
		return nil, err
	}

	// The games, and the hub that runs them.
	games, err := builtin.Registry(config.Games...)
	if err != nil {
		return nil, err
	}
	hub := room.NewHub(room.Config{
		Games: games, Defaults: config.GameDefaults, Limits: config.RoomLimits, AdmitRated: emails.RatedPlayRule(), BettingWindow: config.BettingWindow, Logger: logger,
		Log: db, Peers: nodes.peers, Outages: outages, Meter: meters,
	})
	if err := loadPlugins(ctx, config, games, nodes.liveVersions(hub, db), life); err != nil {
		return nil, err
	}

	// The services that every API shares.
	house := housebot.New(hub, logger)
	life.onClose(waitFor("the house bots", house.Close))
	queue := lobby.NewQueue(hub, players, presence, outages, logger)
	attendance := lobby.NewAttendance(presence)
	nodes.shareLobby(hub, queue, attendance, db)
	if config.Demo {
		nodes.runDemo(house)
	}
	callbacks := outbound.NewClient(config.CallbackAllow)
	callbacks.UseNetworkOf(ctx)
	life.onClose(waitFor("outgoing calls", callbacks.Close))
	services := &service.Set{
		Hub: hub, Lobby: lobby.New(hub, players, house, queue), Queue: queue, House: house,
		Leagues: league.NewService(db, hub, presence, logger, config.LeaguesPerHour),
		Players: players, Email: emails, Attendance: attendance, Gate: gate,
		History: db, Stats: db, Outbound: callbacks, Outages: outages, Metrics: meters, Logger: logger,
		Bus: nodes.bus, Ready: nodes.ready, PublicURL: config.PublicURL, Location: config.Location,
	}
	services.Aftermath = runAftermath(db, hub, nodes, logger, life)
	services.Betting = runBetting(services, db, life)
	services.Collusion = collusion.NewService(db, hub, services.Aftermath, logger)
	life.inBackground("looking for collusion", services.Collusion.Run)
	services.Achievements = achievement.NewService(db, services.Aftermath)
	services.Seasons = season.NewService(db, db)
	services.Faults = fault.NewService(db, hub, services.Leagues)
	meters.Gauge("parlor_sockets", "Open sockets and streams.", gate.Sessions)
	meters.Gauge("parlor_rooms", "Unfinished rooms.", hub.LiveCount)
	meters.Gauge("parlor_rooms_held", "Unfinished rooms in this process's memory.", func() int { return roomsHeld(hub) })

	// Leagues, and the state that only a compatibility API needs.
	defaultLeague, err := openDefaultLeague(config, services.Leagues)
	if err != nil {
		return nil, fmt.Errorf("--league: %w", err)
	}
	runLeagues(services, nodes, life)
	arena := runArena(config, services, db, nodes, life)
	club := reversiclub.New(reversiclub.Config{
		Hub: hub, Lobby: services.Lobby, Players: players, Presence: presence, Attendance: attendance,
		History: db, Store: db, Outages: outages, Logger: logger, Bus: nodes.bus,
	})
	life.onClose(waitFor("the Reversi club", club.Close))
	runUpkeep(config, db, club, life)

	// The transports.
	sockets := gateway.New(services)
	router := rest.NewRouter(services, rest.Compat{Arena: arena, Club: club, DefaultLeague: defaultLeague})
	router.Get("/ws", sockets.ServePlayer)
	router.Get("/ws/watch", sockets.ServeSpectator)
	if err := web.Mount(router, services); err != nil {
		return nil, err
	}

	// The rooms come back last, when all their observers exist. They also stop first, so
	// that nobody loses on time while their socket closes.
	life.onClose(gate.Close)
	life.onClose(func(ctx context.Context) error { return stopRooms(ctx, hub, queue, nodes) })
	return router, hub.Recover(ctx)
}

// ServeHTTP serves every route.
func (a *App) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	// If a host program routes with chi too, its routing context would tell our router
	// that part of the path has been matched already.
	a.router.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), chi.RouteCtxKey, nil)))
}

// Close stops the server, and waits for that until ctx ends. A later call returns
// what the first did.
func (a *App) Close(ctx context.Context) error { return a.lifecycle.close(ctx) }
