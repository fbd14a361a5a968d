package rest

import (
	"fmt"
	"net/http"
	"runtime/debug"

	"github.com/rs/cors"

	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/rest/internal/httpx"
	"github.com/parlor/parlor/wsproto"
)

func recoverPanics(services *service.Set) func(http.Handler) http.Handler {
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			defer func() {
				cause := recover()
				switch cause {
				case nil:
				case http.ErrAbortHandler:
					panic(cause) // asks the HTTP server to drop the connection
				default:
					fail(w, r, services.HTTPRefusal(r, fmt.Errorf("panic: %v\n%s", cause, debug.Stack())))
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
					fail(w, r, services.HTTPRefusal(r, err))
					return
				}
			}
			next.ServeHTTP(w, r)
		})
	}
}

// requireUpgrade explains a plain request for a socket, which is also how a
// handshake arrives through a proxy that is not set up for it.
func requireUpgrade(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if (r.URL.Path == "/ws" || r.URL.Path == "/ws/watch") && r.Header.Get("Upgrade") == "" {
			fail(w, r, wsproto.Errorf(wsproto.CodeUpgradeRequired,
				"%s is a WebSocket; a proxy in front of it must pass on the Upgrade and Connection headers", r.URL.Path))
			return
		}
		next.ServeHTTP(w, r)
	})
}

// allowOrigins lets the pages of those sites read answers.
func allowOrigins(origins []string) func(http.Handler) http.Handler {
	return cors.New(cors.Options{
		AllowedOrigins: origins,
		AllowedMethods: httpx.Methods,
		AllowedHeaders: []string{"*"},
		ExposedHeaders: []string{"Retry-After"},
	}).Handler
}
