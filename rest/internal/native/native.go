// Package native serves Parlor's own REST and SSE routes.
package native

import (
	"net/http"

	"github.com/go-chi/chi/v5"

	"github.com/parlor/parlor/internal/access"
	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/rest/internal/httpx"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

type api struct{ *service.Set }

// Mount adds the routes.
func Mount(r chi.Router, services *service.Set) {
	a := api{services}
	r.Post("/api/players", a.public(a.register))
	r.Get("/api/players/{id}", a.public(a.getPlayer))
	r.Post("/api/auth/token", a.forPlayer(a.issueToken))

	r.Get("/api/games", a.public(a.listGames))
	r.Get("/api/games/{id}/meta", a.public(a.getGame))

	r.Post("/api/match/start", a.forPlayer(a.startMatch))
	r.Post("/api/match/cancel", a.forPlayer(a.cancelMatch))

	r.Post("/api/rooms", a.public(a.createRoom))
	r.Get("/api/rooms", a.forPlayer(a.listRooms))
	r.Post("/api/rooms/join", a.forPlayer(a.joinRoom))
	r.Get("/api/rooms/{id}", a.public(a.getRoom))
	r.Get("/api/rooms/{id}/events", a.public(a.getEvents))
	r.Get("/api/rooms/{id}/record", a.public(a.getRecord))
	r.Post("/api/rooms/{id}/accept", a.forPlayer(a.command(room.Accept)))
	r.Post("/api/rooms/{id}/ready", a.forPlayer(a.command(room.Ready)))
	r.Post("/api/rooms/{id}/resign", a.forPlayer(a.command(room.Resign)))
	r.Post("/api/rooms/{id}/actions", a.forPlayer(a.act))

	r.Get("/api/lobby", a.public(a.getLobby))
	r.Get("/api/history", a.public(a.getHistory))
	r.Get("/api/leaderboard", a.public(a.getLeaderboard))

	r.Get("/healthz", a.health)
	r.Get("/readyz", a.readiness)
	r.Get("/metrics", a.public(a.metrics))
}

// call is one request, from a caller who has been identified.
type call struct {
	*http.Request
	w      http.ResponseWriter
	caller access.Caller
	limits access.Limits
}

// handler answers a call, unless it returns an error.
type handler func(c *call) error

// object is the data of an answer.
type object = map[string]any

// public admits anybody, though not with a wrong credential.
func (a api) public(handle handler) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		caller, err := a.Gate.Identify(r)
		if limited := a.Gate.CountRequest(caller); limited != nil {
			err = limited
		}
		if err == nil {
			err = handle(&call{r, w, caller, a.Gate.Limits()})
		}
		if err != nil {
			Fail(w, a.Refusal(err))
		}
	}
}

func (a api) forPlayer(handle handler) http.HandlerFunc {
	return a.public(func(c *call) error {
		if err := c.caller.RequirePlayer(); err != nil {
			return err
		}
		return handle(c)
	})
}

func (c *call) read(into any) error { return httpx.ReadJSON(c.w, c.Request, c.limits, into) }

func (c *call) param(name string) string { return httpx.PathParam(c.Request, name) }

// answer always returns nil, so that a handler can end with it.
func (c *call) answer(status int, data any) error {
	httpx.WriteJSON(c.w, status, struct {
		Success bool `json:"success"`
		Data    any  `json:"data"`
	}{true, data})
	return nil
}

// Fail answers with a refusal.
func Fail(w http.ResponseWriter, refusal *wsproto.Error) {
	body := struct {
		Success bool          `json:"success"`
		Error   wsproto.Error `json:"error"`
	}{Error: *refusal}
	if body.Error.Details == nil {
		body.Error.Details = object{}
	}
	status := httpx.StatusOf(refusal.Code)
	if status == http.StatusUnauthorized {
		w.Header().Set("WWW-Authenticate", "Bearer")
	}
	httpx.SetRetryAfter(w, refusal)
	httpx.WriteJSON(w, status, body)
}
