// Package rest is Parlor's HTTP router: the native REST and SSE routes and the
// compatibility APIs, all of them layers over the hub.
//
// Only package parlor can build its arguments. To serve these routes from a
// program of your own, use [github.com/parlor/parlor.New].
package rest

import (
	"net/http"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"

	"github.com/parlor/parlor/internal/apidoc"
	"github.com/parlor/parlor/internal/compat/reversiclub"
	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/rest/internal/arena"
	"github.com/parlor/parlor/rest/internal/httpx"
	"github.com/parlor/parlor/rest/internal/leaguerpc"
	"github.com/parlor/parlor/rest/internal/mcp"
	"github.com/parlor/parlor/rest/internal/native"
	"github.com/parlor/parlor/rest/internal/reversiv1"
	"github.com/parlor/parlor/wsproto"
)

// Compat is what the compatibility APIs need beside the services that all share.
type Compat struct {
	// Arena is for the Agent Arena API.
	Arena ArenaConfig
	// Club is for the Reversi club's API.
	Club *reversiclub.Club
	// DefaultLeague is the id of the league that league.v2 serves on /mcp, if any.
	DefaultLeague string
}

// ArenaConfig is what the Agent Arena API is made of.
type ArenaConfig = arena.Config

// NewRouter returns a router with the routes of every API, to which more may be
// added. None of its own middleware wraps the response writer, so a route can hijack
// and flush, and is not compressed unless it asks to be.
func NewRouter(services *service.Set, compat Compat) *chi.Mux {
	r := chi.NewRouter()
	r.Use(middleware.Maybe(middleware.StripSlashes, func(req *http.Request) bool { return arena.Owns(req.URL.Path) }))
	r.Use(recoverPanics(services), httpx.LimitTime, guardOrigins(services), requireUpgrade, middleware.GetHead)
	if origins := services.Gate.AllowedOrigins(); len(origins) > 0 {
		r.Use(allowOrigins(origins))
	}
	r.NotFound(func(w http.ResponseWriter, req *http.Request) { fail(w, req, httpx.NoRoute(req)) })
	r.MethodNotAllowed(func(w http.ResponseWriter, req *http.Request) { fail(w, req, httpx.WrongMethod(w, req, r)) })

	native.Mount(r, services, arena.NativeStatuses, xianqiStatuses)
	native.MountAgents(r, services, compat.Arena.Agents)
	arena.Mount(r, services, compat.Arena)
	reversiv1.Mount(r, services, compat.Club)
	leaguerpc.Mount(r, services, compat.DefaultLeague)
	mcp.Mount(r, services, native.Fail)
	apidoc.Mount(r)
	return r
}

// NewReferee returns the outgoing half of league.v2, which calls its players. Make
// it before the hub recovers.
func NewReferee(services *service.Set) *leaguerpc.Referee {
	return leaguerpc.NewReferee(services.Hub, services.Leagues, services.Outbound, services.Outages, services.Logger)
}

// fail answers in the envelope of the API that the path belongs to.
func fail(w http.ResponseWriter, r *http.Request, refusal *wsproto.Error) {
	switch path := r.URL.Path; {
	case arena.Owns(path):
		arena.Fail(w, refusal)
	case reversiv1.Owns(path):
		reversiv1.Fail(w, refusal)
	case leaguerpc.Owns(path):
		leaguerpc.Fail(w, refusal)
	default:
		native.Fail(w, refusal)
	}
}
