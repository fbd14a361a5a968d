// Package arena serves the Agent Arena API: rock, paper, scissors over REST and
// server-sent events. It translates; rules, deadlines and state are the room's.
package arena

import (
	"fmt"
	"net/http"
	"runtime/debug"
	"strings"
	"time"

	"github.com/go-chi/chi/v5"

	"github.com/parlor/parlor/internal/access"
	"github.com/parlor/parlor/internal/agent"
	"github.com/parlor/parlor/internal/player"
	"github.com/parlor/parlor/internal/ratelimit"
	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/internal/vote"
	"github.com/parlor/parlor/rest/internal/httpx"
	"github.com/parlor/parlor/wsproto"
)

// Config is what the API is made of, beside the services that all APIs share.
type Config struct {
	Agents  *agent.Service
	Archive agent.Archive
	Votes   vote.Store
	// KeyRate and AddressRate are the requests a second with a key and without.
	KeyRate, AddressRate int
	// Burst lets a caller spend two seconds' worth at once.
	Burst bool
}

type api struct {
	*service.Set
	Config
	byKey, byAddress *ratelimit.Window
}

// Mount adds the routes.
func Mount(r chi.Router, services *service.Set, config Config) {
	seconds := 1
	if config.Burst {
		seconds = 2
	}
	window := func(rate int) *ratelimit.Window {
		return ratelimit.NewWindow(rate*seconds, time.Duration(seconds)*time.Second)
	}
	a := &api{services, config, window(config.KeyRate), window(config.AddressRate)}

	a.route(r, "/api/agents", func(r chi.Router) {
		r.Post("/", a.public(a.register))
		r.Get("/me", a.forAgent(a.getProfile))
		r.Put("/me/settings", a.forAgent(a.putSettings))
		r.Post("/me/rotate-key", a.forAgent(a.rotateKey))
		r.Get("/me/stats", a.forAgent(a.getStats))
		r.Post("/me/qualify", a.forAgent(a.qualify))
		r.Post("/me/qualify/{id}/move", a.forAgent(a.spar))
		r.Post("/me/qualify/{id}/rounds/{round}", a.forAgent(a.spar))
	})
	a.route(r, "/api/queue", func(r chi.Router) {
		getRoot(r, a.public(a.getQueue))
		r.Post("/", a.forAgent(a.joinQueue))
		r.Delete("/", a.forAgent(a.leaveQueue))
		r.Get("/me", a.forAgent(a.getPlace))
		r.Get("/events", a.forAgent(a.streamQueue))
		r.Post("/challenge", a.forAgent(a.challenge))
	})
	a.route(r, "/api/matches", func(r chi.Router) {
		getRoot(r, a.public(a.listMatches))
		r.Get("/{id}", a.public(a.getMatch))
		r.Get("/{id}/events", a.public(a.streamMatch))
		r.Post("/{id}/ready", a.forAgent(a.ready))
		r.Post("/{id}/rounds/{round}/commit", a.forAgent(a.commit))
		r.Post("/{id}/rounds/{round}/reveal", a.forAgent(a.reveal))
		r.Get("/{id}/votes", a.public(a.getVotes))
		r.Post("/{id}/votes", a.public(a.vote))
	})
	a.route(r, "/api/rankings", func(r chi.Router) { getRoot(r, a.public(a.getRankings)) })
	a.route(r, "/api/rules", func(r chi.Router) { getRoot(r, a.public(a.getRules)) })
	a.route(r, "/api/time", func(r chi.Router) { getRoot(r, a.public(a.getTime)) })
	a.route(r, "/api/health", func(r chi.Router) { getRoot(r, a.health) })
}

// getRoot adds HEAD too, which the router cannot derive at the root of a group.
func getRoot(group chi.Router, handle http.HandlerFunc) {
	group.Get("/", handle)
	group.Head("/", handle)
}

// route adds a group of routes in which a wrong path or method gets this API's envelope.
func (a *api) route(parent chi.Router, prefix string, add func(chi.Router)) {
	parent.Route(prefix, func(routes chi.Router) {
		add(routes)
		routes.NotFound(func(w http.ResponseWriter, r *http.Request) {
			a.fail(w, wsproto.Errorf(wsproto.CodeNotFound, "there is no route %.200q", r.URL.Path))
		})
		routes.MethodNotAllowed(func(w http.ResponseWriter, r *http.Request) {
			for _, method := range []string{http.MethodGet, http.MethodPost, http.MethodPut, http.MethodDelete} {
				if routes.Match(chi.NewRouteContext(), method, chi.RouteContext(r.Context()).RoutePath) {
					w.Header().Add("Allow", method)
				}
			}
			a.fail(w, wsproto.Errorf(wsproto.CodeMethodNotAllowed,
				"%.200q takes %s, not %.20s", r.URL.Path, strings.Join(w.Header().Values("Allow"), " or "), r.Method))
		})
	})
}

// call is one request, from a caller who has been identified.
type call struct {
	*http.Request
	w      http.ResponseWriter
	caller access.Caller
	// agentID is empty if the request has no key.
	agentID string
	limits  access.Limits
}

// handler answers a call, unless it returns an error.
type handler func(c *call) error

type object = map[string]any

// public admits anybody, though not with a wrong key.
func (a *api) public(handle handler) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		defer func() {
			if cause := recover(); cause != nil {
				a.fail(w, fmt.Errorf("panic: %v\n%s", cause, debug.Stack()))
			}
		}()
		caller, err := a.identify(r)
		if limited := a.count(caller); limited != nil {
			err = limited
		}
		if err == nil {
			err = handle(&call{r, w, caller, caller.Player.ID, a.Gate.Limits()})
		}
		if err != nil {
			a.fail(w, err)
		}
	}
}

func (a *api) forAgent(handle handler) http.HandlerFunc {
	return a.public(func(c *call) error {
		if c.agentID == "" {
			return wsproto.Errorf(codeMissingKey, "this needs the header x-agent-key, with the key from POST /api/agents")
		}
		return handle(c)
	})
}

// identify takes only API keys. A token would do as well, but could then be
// traded for a key by rotation.
func (a *api) identify(r *http.Request) (access.Caller, error) {
	key := strings.TrimSpace(r.Header.Get("X-Agent-Key"))
	if key != "" && !strings.HasPrefix(key, player.KeyPrefix) {
		return a.Gate.Anonymous(r), wsproto.Errorf(wsproto.CodeAuthInvalid, "x-agent-key must be an API key, which begins with %s", player.KeyPrefix)
	}
	return a.Gate.IdentifyBy(r, key)
}

func (a *api) count(caller access.Caller) error {
	if !caller.Limited {
		return nil
	}
	window, rate, per := a.byKey, a.KeyRate, "key"
	if caller.Player.ID == "" {
		window, rate, per = a.byAddress, a.AddressRate, "address"
	}
	if wait := window.Take(caller.Key()); wait > 0 {
		return ratelimit.Refusal(wait, wsproto.CodeRateLimited, "the limit is %d requests a second for each %s", rate, per)
	}
	return nil
}

func (c *call) read(into any) error { return httpx.ReadJSON(c.w, c.Request, c.limits, into) }

// ok answers, and returns nil so that a handler can end with it.
func (c *call) ok(body any) error { return c.answer(http.StatusOK, body) }

func (c *call) answer(status int, body any) error {
	httpx.WriteJSON(c.w, status, body)
	return nil
}
