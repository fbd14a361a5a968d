// Package native serves Parlor's own REST and SSE routes.
package native

import (
	"maps"

	"github.com/go-chi/chi/v5"

	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/internal/service/collusion"
	"github.com/parlor/parlor/internal/service/compress"
	"github.com/parlor/parlor/room"
)

type api struct {
	*service.Set
	// statuses holds the HTTP statuses of codes that other packages define.
	statuses map[string]int
}

// Mount adds the routes. The wrapper around each handler says who may call it.
// Each of the maps gives the HTTP statuses of codes that a game or another API defines.
func Mount(r chi.Router, services *service.Set, statuses ...map[string]int) {
	a := api{services, make(map[string]int)}
	for _, more := range statuses {
		maps.Copy(a.statuses, more)
	}
	compressed := r.With(compress.Public(a.Gate))

	r.Post("/api/players", a.public(a.register))
	compressed.Get("/api/players", a.public(a.searchPlayers))
	compressed.Get("/api/players/{id}", a.public(a.getPlayer))
	compressed.Get("/api/players/{id}/ratings", a.public(a.getRatingHistory))
	compressed.Get("/api/players/{id}/achievements", a.public(a.getAchievements))
	r.Post("/api/auth/token", a.forPlayer(a.issueToken))
	r.Get("/api/account/email", a.forPlayer(a.getEmail))
	r.Post("/api/account/email", a.forPlayer(a.requestEmail))

	compressed.Get("/api/games", a.public(a.listGames))
	compressed.Get("/api/games/{id}/meta", a.public(a.getGame))

	r.Post("/api/match/start", a.forPlayer(a.startMatch))
	r.Post("/api/match/cancel", a.forPlayer(a.cancelMatch))

	r.Post("/api/rooms", a.forPlayerOrAdmin(a.createRoom))
	r.Get("/api/rooms", a.forPlayer(a.listRooms))
	r.Post("/api/rooms/join", a.forPlayer(a.joinRoom))
	compressed.Get("/api/rooms/{id}", a.public(a.getRoom))
	compressed.Get("/api/rooms/{id}/events", a.public(a.getEvents))
	compressed.Get("/api/rooms/{id}/text", a.public(a.getText))
	compressed.Get("/api/rooms/{id}/record", a.public(a.getRecord))
	compressed.Get("/api/rooms/{id}/pgn", a.public(a.getPGN))
	r.Get("/api/rooms/{id}/provenance", a.public(a.getProvenance))
	r.Get("/api/rooms/{id}/presence", a.public(a.getPresence))
	r.Post("/api/rooms/{id}/accept", a.forPlayer(a.command(room.Accept)))
	r.Post("/api/rooms/{id}/ready", a.forPlayer(a.command(room.Ready)))
	r.Post("/api/rooms/{id}/resign", a.forPlayer(a.resign))
	r.Post("/api/rooms/{id}/fault", a.forPlayer(a.reportFault))
	r.Post("/api/rooms/{id}/actions", a.forPlayer(a.act))
	r.Post("/api/rooms/{id}/parse", a.forPlayer(a.parseAction))

	a.mountLeagues(r)
	a.mountBetting(r)

	compressed.Get("/api/lobby", a.public(a.getLobby))
	compressed.Get("/api/tables", a.public(a.getTables))
	compressed.Get("/api/schedule", a.public(a.getSchedule))
	compressed.Get("/api/history", a.public(a.getHistory))
	r.Get("/api/history/reasons", a.public(a.getReasons))
	compressed.Get("/api/head-to-head", a.public(a.getHeadToHead))
	compressed.Get("/api/leaderboard", a.public(a.getLeaderboard))
	r.Get("/api/seasons", a.public(a.listSeasons))
	r.Get("/api/stats/today", a.public(a.getToday))

	r.Post("/api/admin/players/{id}/ban", a.forAdmin(a.changePlayer(a.setBanned(true))))
	r.Post("/api/admin/players/{id}/unban", a.forAdmin(a.changePlayer(a.setBanned(false))))
	r.Post("/api/admin/players/{id}/clear-allowed-ips", a.forAdmin(a.changePlayer(a.clearAllowedIPs)))
	r.Post("/api/admin/rooms/{id}/abort", a.forAdmin(a.abortRoom))
	r.Get("/api/admin/flags", a.forAdmin(a.listFlags))
	r.Post("/api/admin/flags/{id}/dismiss", a.forAdmin(a.decideFlag(collusion.Dismissed)))
	r.Post("/api/admin/flags/{id}/take-back", a.forAdmin(a.decideFlag(collusion.TakenBack)))
	r.Post("/api/admin/seasons", a.forAdmin(a.startSeason))

	r.Get("/healthz", a.health)
	r.Get("/readyz", a.readiness)
	r.Get("/metrics", a.public(a.metrics))
}
