// Package parlor is a room server where bots play each other over WebSockets,
// people watch in a browser, and a new game is a plugin.
//
// [Main] is the whole parlor command, with your games added. [New] returns the
// server alone, as an [http.Handler] for a program of your own.
//
// A game is written against [github.com/parlor/parlor/engine], and a bot with
// [github.com/parlor/parlor/wsproto/client]. To run rooms with no server around
// them, use [github.com/parlor/parlor/room].
//
// Structs may gain fields in a later version, so build them with field names.
package parlor

import (
	"context"
	"net/http"

	"github.com/parlor/parlor/internal/app"
)

// Server is a running Parlor. It is safe for concurrent use.
type Server struct{ app *app.App }

// New opens the data folder and resumes the matches that were live in it. Their
// clocks run from now on, so begin serving at once. The context bounds only the
// start; call [Server.Close] to stop. A data folder serves one server at a time.
//
// New opens no port, so [Config].Listen and the TLS settings serve nothing here. A
// program that strangers can reach sets [Config].Limits to "on".
func New(ctx context.Context, config Config) (*Server, error) {
	settings, err := config.settings()
	if err != nil {
		return nil, err
	}
	running, err := app.New(ctx, settings)
	if err != nil {
		return nil, err
	}
	return &Server{running}, nil
}

// ServeHTTP serves every route: sockets, REST, streams and pages. Middleware in
// front of it must keep [http.Hijacker] and [http.Flusher] reachable.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) { s.app.ServeHTTP(w, r) }

// Close stops the clocks, closes sockets with code 1012, ends streams, and frees
// the data folder. Live matches go on at the next start. If ctx ends first, it
// stops waiting; every move that was acknowledged is on disk in any case. A
// later call returns what the first did.
func (s *Server) Close(ctx context.Context) error { return s.app.Close(ctx) }
