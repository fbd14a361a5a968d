// Package reversiv1 serves the Reversi club's polling API, under /api/v1. It only
// translates: matches are the hub's rooms, as package reversiclub reads them.
package reversiv1

import (
	"cmp"
	"net/http"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"

	"github.com/parlor/parlor/internal/compat/reversiclub"
	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/internal/service/access"
	"github.com/parlor/parlor/internal/service/compress"
	"github.com/parlor/parlor/internal/service/ratelimit"
	"github.com/parlor/parlor/rest/internal/httpx"
	"github.com/parlor/parlor/wsproto"
)

const prefix = "/api/v1"

type api struct {
	*service.Set
	club *reversiclub.Club
	// allowances are by seat; see [api.count].
	allowances *ratelimit.Window
}

// Mount adds the routes.
func Mount(r chi.Router, services *service.Set, reversi *reversiclub.Club) {
	a := &api{services, reversi, ratelimit.NewWindow(seatRequestsPerSec, time.Second)}
	r.Route(prefix, func(r chi.Router) {
		r.Use(middleware.StripSlashes)
		r.NotFound(a.public(func(c *call) error { return httpx.NoRoute(c.Request) }))
		r.MethodNotAllowed(a.public(func(c *call) error { return httpx.WrongMethod(c.w, c.Request, r) }))
		compressed := r.With(compress.Public(a.Gate))

		r.Post("/games", a.forPlayer(a.book))
		r.Get("/games", a.forPlayer(a.listGames))
		r.Get("/games/{id}", a.forSeat(a.poll))
		r.Get("/games/{id}/rules", a.forSeat(a.getRules))
		r.Post("/games/{id}/accept", a.forSeat(a.accept))
		r.Post("/games/{id}/withdraw", a.forSeat(a.withdraw))
		r.Post("/games/{id}/move", a.forPlayer(a.move))
		r.Get("/users/opponents", a.forPlayer(a.listOpponents))

		compressed.Get("/games/{id}/live", a.public(a.getLive))
		compressed.Get("/games/{id}/history", a.public(a.getHistory))
		r.Get("/games/viewers", a.public(a.countViewers))
		compressed.Get("/schedule", a.public(a.getSchedule))
		compressed.Get("/ranking", a.public(a.getRanking))
		compressed.Get("/players/{username}", a.public(a.getPlayer))

		r.Get("/test/ping", a.forPlayer(a.ping))
		r.Post("/test/start", a.forPlayer(a.startTest))
		r.Get("/test/runs/latest", a.forPlayer(a.getTest))
		r.Get("/test/runs/{run}", a.forPlayer(a.getTest))
	})
}

// Owns reports whether a path is this API's, be there a route for it or not.
func Owns(path string) bool { return httpx.Within(prefix, path) }

// call is one request.
type call struct {
	*http.Request
	w      http.ResponseWriter
	caller access.Caller
	// badCredential is why the caller could not be identified.
	badCredential error
}

// handler answers a call, unless it returns an error.
type handler func(c *call) error

// seatHandler is a handler for one of a match's two players.
type seatHandler func(c *call, m *reversiclub.Match, seat int) error

// public admits anybody, even with a credential that is wrong.
func (a *api) public(handle handler) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		c := &call{Request: r, w: w}
		c.caller, c.badCredential = a.Gate.Identify(r)
		err := a.count(c)
		if err == nil {
			err = handle(c)
		}
		if err != nil {
			Fail(w, a.HTTPRefusal(r, err))
		}
	}
}

func (a *api) forPlayer(handle handler) http.HandlerFunc {
	return a.public(func(c *call) error {
		if err := cmp.Or(c.badCredential, c.caller.RequirePlayer()); err != nil {
			return err
		}
		return handle(c)
	})
}

func (a *api) forSeat(handle seatHandler) http.HandlerFunc {
	return a.forPlayer(func(c *call) error {
		m, err := a.match(c)
		if err != nil {
			return err
		}
		seat := m.SeatOf(c.caller.Player.ID)
		if seat == reversiclub.Nobody {
			return wsproto.Errorf(wsproto.CodeRoomNotMember, "you do not play in this match; watch it at %s/games/%s/live", prefix, m.ID)
		}
		return handle(c, m, seat)
	})
}

func (a *api) match(c *call) (*reversiclub.Match, error) {
	return a.club.Match(c.Context(), c.param("id"))
}

func (a *api) read(c *call, into any) error {
	return httpx.ReadJSON(c.w, c.Request, a.Gate.Limits(), into)
}

func (c *call) param(name string) string { return httpx.PathParam(c.Request, name) }

// answer always returns nil, so that a handler can end with it.
func (c *call) answer(name string, value any) error {
	httpx.WriteJSON(c.w, http.StatusOK, map[string]any{name: value})
	return nil
}

// Fail answers with a refusal.
func Fail(w http.ResponseWriter, refusal *wsproto.Error) {
	status := httpx.StatusOf(refusal.Code)
	switch status {
	case http.StatusUnauthorized:
		w.Header().Set("WWW-Authenticate", "Bearer")
	case http.StatusConflict:
		status = http.StatusBadRequest // the only refusal that this API's bots expect
	}
	httpx.SetRetryAfter(w, refusal)
	httpx.WriteJSON(w, status, map[string]string{"error": refusal.Message})
}

func badRequest(format string, args ...any) error {
	return wsproto.Errorf(wsproto.CodeMalformed, format, args...)
}

const (
	// seatRequestsPerSec covers two polls a second, with a move on its way.
	seatRequestsPerSec = 6
	// requestsPerMove are a poll that finds the turn, one to be sure, and the move.
	requestsPerMove = 3
)

// count applies the rate limit. Each seat in an unfinished match has an allowance
// of its own, and only what exceeds it counts against the caller's limit. So a bot
// may play any number of matches. It reads nothing from storage, so that a refused
// request costs no query.
func (a *api) count(c *call) error {
	if !c.caller.Limited {
		return nil
	}
	if a.Hub.IsSeated(c.param("id"), c.caller.Player.ID) {
		wait := a.allowances.Take(c.seatKey())
		if wait == 0 {
			return nil
		}
	}
	return a.Gate.CountRequest(c.caller)
}

// refundMove gives the requests that a legal move took back to the seat's rate limit, so
// that a bot may play as fast as it likes.
func (a *api) refundMove(c *call) {
	for range requestsPerMove {
		a.allowances.Refund(c.seatKey())
	}
}

func (c *call) seatKey() string { return c.param("id") + " " + c.caller.Player.ID }

// listOf converts each item, and is never null in JSON.
func listOf[T, U any](items []T, convert func(T) U) []U {
	list := make([]U, len(items))
	for i, item := range items {
		list[i] = convert(item)
	}
	return list
}
