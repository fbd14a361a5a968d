// Package rest is Parlor's HTTP router: the native REST and SSE routes and the
// compatibility APIs, all of them layers over the hub.
package rest

import (
	"fmt"
	"net/http"
	"runtime/debug"
	"strings"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"
	"github.com/rs/cors"

	"github.com/parlor/parlor/internal/apidoc"
	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/rest/internal/httpx"
	"github.com/parlor/parlor/rest/internal/native"
	"github.com/parlor/parlor/wsproto"
)

// NewRouter returns a router with the native routes, to which more may be added.
// No middleware wraps the response writer, so hijacking and flushing stay reachable.
func NewRouter(services *service.Set) chi.Router {
	r := chi.NewRouter()
	r.Use(recoverPanics(services), httpx.LimitBodyTime, guardOrigins(services), requireUpgrade, middleware.GetHead)
	if origins := services.Gate.AllowedOrigins(); len(origins) > 0 {
		r.Use(cors.New(cors.Options{
			AllowedOrigins: origins,
			AllowedMethods: methods,
			AllowedHeaders: []string{"*"},
			ExposedHeaders: []string{"Retry-After"},
		}).Handler)
	}
	r.NotFound(NotFound)
	r.MethodNotAllowed(methodNotAllowed(r))
	native.Mount(r, services)
	apidoc.Mount(r)
	return r
}

var methods = []string{http.MethodGet, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete}

// NotFound answers a path that no route has.
func NotFound(w http.ResponseWriter, r *http.Request) {
	native.Fail(w, wsproto.Errorf(wsproto.CodeNotFound, "there is no route %.200q", r.URL.Path))
}

// requireUpgrade explains a plain request for a socket, which is also how a
// handshake arrives through a proxy that is not set up for it.
func requireUpgrade(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if (r.URL.Path == "/ws" || r.URL.Path == "/ws/watch") && r.Header.Get("Upgrade") == "" {
			native.Fail(w, wsproto.Errorf(wsproto.CodeUpgradeRequired,
				"%s is a WebSocket; a proxy in front of it must pass on the Upgrade and Connection headers", r.URL.Path))
			return
		}
		next.ServeHTTP(w, r)
	})
}

func methodNotAllowed(routes chi.Routes) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		var allowed []string
		for _, method := range methods {
			if routes.Match(chi.NewRouteContext(), method, r.URL.Path) {
				allowed = append(allowed, method)
			}
		}
		w.Header().Set("Allow", strings.Join(allowed, ", "))
		native.Fail(w, wsproto.Errorf(wsproto.CodeMethodNotAllowed,
			"%.200q takes %s, not %.20s", r.URL.Path, strings.Join(allowed, " or "), r.Method))
	}
}

func recoverPanics(services *service.Set) func(http.Handler) http.Handler {
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			defer func() {
				switch cause := recover(); cause {
				case nil:
				case http.ErrAbortHandler:
					panic(cause) // asks the HTTP server to drop the connection
				default:
					native.Fail(w, services.Refusal(fmt.Errorf("panic: %v\n%s", cause, debug.Stack())))
				}
			}()
			next.ServeHTTP(w, r)
		})
	}
}

// guardOrigins keeps other sites' pages from writing with a visitor's browser.
func guardOrigins(services *service.Set) func(http.Handler) http.Handler {
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("X-Content-Type-Options", "nosniff")
			if r.Method != http.MethodGet && r.Method != http.MethodHead && r.Method != http.MethodOptions {
				if err := services.Gate.CheckOrigin(r); err != nil {
					native.Fail(w, services.Refusal(err))
					return
				}
			}
			next.ServeHTTP(w, r)
		})
	}
}
