// Package arena serves the Agent Arena API: rock, paper, scissors over REST and
// server-sent events. It translates; rules, deadlines and state are the room's.
package arena

import (
	"errors"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/go-chi/chi/v5"

	"github.com/parlor/parlor/internal/compat/agentarena"
	"github.com/parlor/parlor/internal/compat/agentarena/vote"
	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/internal/service/access"
	"github.com/parlor/parlor/internal/service/compress"
	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/internal/service/ratelimit"
	"github.com/parlor/parlor/rest/internal/httpx"
	"github.com/parlor/parlor/wsproto"
)

// Config is what the API is made of, beside the services that all APIs share.
type Config struct {
	Agents  *agentarena.Service
	Archive agentarena.Archive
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
	compressed := r.With(compress.Public(a.Gate))

	r.Post("/api/agents", a.public(a.register))
	r.Get("/api/agents/{id}", a.public(a.getAgent))
	r.Get("/api/agents/me", a.forAgent(a.getProfile))
	r.Put("/api/agents/me/settings", a.forAgent(a.putSettings))
	r.Post("/api/agents/me/rotate-key", a.forAgent(a.rotateKey))
	r.Get("/api/agents/me/email", a.forAgent(a.getEmail))
	r.Post("/api/agents/me/email", a.forAgent(a.requestEmail))
	r.Get("/api/agents/me/stats", a.forAgent(a.getStats))
	r.Post("/api/agents/me/qualify", a.forAgent(a.qualify))
	r.Post("/api/agents/me/qualify/{id}/move", a.forAgent(a.playQualification))
	r.Post("/api/agents/me/qualify/{id}/rounds/{round}", a.forAgent(a.playQualification))

	r.Get("/api/queue", a.public(a.getQueue))
	r.Post("/api/queue", a.forAgent(a.joinQueue))
	r.Delete("/api/queue", a.forAgent(a.leaveQueue))
	r.Get("/api/queue/me", a.forAgent(a.getPlace))
	r.Get("/api/queue/events", a.forAgent(a.streamQueue))
	r.Post("/api/queue/challenge", a.forAgent(a.challenge))

	compressed.Get("/api/matches", a.public(a.listMatches))
	compressed.Get("/api/matches/{id}", a.public(a.getMatch))
	r.Get("/api/matches/{id}/events", a.public(a.streamMatch))
	r.Post("/api/matches/{id}/ready", a.forAgent(a.ready))
	r.Post("/api/matches/{id}/rounds/{round}/commit", a.forAgent(a.commit))
	r.Post("/api/matches/{id}/rounds/{round}/reveal", a.forAgent(a.reveal))
	r.Get("/api/matches/{id}/votes", a.public(a.getVotes))
	r.Post("/api/matches/{id}/votes", a.public(a.vote))
	r.Get("/api/matches/{id}/bets", a.public(a.getBets))
	r.Post("/api/matches/{id}/bets", a.forAgent(a.placeBet))

	compressed.Get("/api/rankings", a.public(a.getRankings))
	compressed.Get("/api/rules", a.public(a.getRules))
	r.Get("/api/time", a.public(a.getTime))
	r.Get("/api/health", a.health)
}

var roots = []string{"/api/agents", "/api/queue", "/api/matches", "/api/rankings", "/api/rules", "/api/time", "/api/health"}

// Owns reports whether a path is this API's, be there a route for it or not.
func Owns(path string) bool {
	return slices.ContainsFunc(roots, func(root string) bool { return httpx.Within(root, path) })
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
		caller, err := a.identify(r)
		if limited := a.count(caller); limited != nil {
			err = limited
		}
		if err == nil {
			err = handle(&call{r, w, caller, caller.Player.ID, a.Gate.Limits()})
		}
		if err != nil {
			Fail(w, a.HTTPRefusal(r, err))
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

// fieldCodes are for a field with a wrong value, of whatever type.
var fieldCodes = map[any]string{
	"hash": "INVALID_HASH_FORMAT", "prediction": "INVALID_PREDICTION", "move": agentarena.CodeInvalidMove, "salt": "INVALID_SALT",
}

func (c *call) read(into any) error {
	err := httpx.ReadJSON(c.w, c.Request, c.limits, into)
	if refusal, ok := errors.AsType[*wsproto.Error](err); ok {
		if code, ok := fieldCodes[refusal.Details["field"]]; ok {
			return &wsproto.Error{Code: code, Message: refusal.Message, Details: refusal.Details}
		}
	}
	return err
}

// ok answers, and returns nil so that a handler can end with it.
func (c *call) ok(body any) error { return c.answer(http.StatusOK, body) }

func (c *call) answer(status int, body any) error {
	httpx.WriteJSON(c.w, status, body)
	return nil
}
