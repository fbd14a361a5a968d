// Package parlor is a room server where bots play each other over WebSockets,
// people watch in a browser, and a new game is a plugin.
//
// [Main] is the whole parlor command, with your games added. [New] returns the
// server alone, as an [http.Handler] for a program of your own.
//
// A game is written against [github.com/parlor/parlor/engine], and a bot with
// [github.com/parlor/parlor/wsproto/client].
//
// Structs may gain fields in a later version, so build them with field names.
package parlor

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"sync"

	"github.com/go-chi/chi/v5"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/cluster"
	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/internal/store"
	"github.com/parlor/parlor/rest"
)

// Server is a running Parlor. It is safe for concurrent use.
type Server struct {
	config   Config
	games    *engine.Registry
	store    *store.Store
	node     *cluster.Node // nil on a single server
	services service.Set
	compat   rest.Compat
	router   *chi.Mux

	// starters run in order once live rooms are back; closers run in reverse.
	starters []func(context.Context) error
	closers  []func(context.Context) error

	closeOnce sync.Once
	closeErr  error
}

// New opens the data folder and resumes the matches that were live in it. Their
// clocks run from now on, so begin serving at once. The context bounds only the
// start; call [Server.Close] to stop. A data folder serves one server at a time.
//
// New opens no port, so [Config].Listen and the TLS settings serve nothing here. A
// program that strangers can reach sets [Config].Limits to "on".
func New(ctx context.Context, config Config) (*Server, error) {
	if err := config.complete(); err != nil {
		return nil, err
	}
	s := &Server{config: config}
	if err := s.start(ctx); err != nil {
		return nil, errors.Join(err, s.Close(ctx))
	}
	return s, nil
}

func (s *Server) start(ctx context.Context) error {
	for _, add := range s.parts() {
		if err := add(ctx); err != nil {
			return err
		}
	}
	// Rooms stop first, so that nobody loses on time while their socket closes.
	s.onClose(s.services.Gate.Close)
	s.onClose(s.stopRooms)
	if err := s.services.Hub.Recover(ctx); err != nil {
		return err
	}
	for _, start := range s.starters {
		if err := start(ctx); err != nil {
			return err
		}
	}
	return nil
}

// ServeHTTP serves every route: sockets, REST, streams and pages. Middleware in
// front of it must keep [http.Hijacker] and [http.Flusher] reachable.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	// A host program's chi router would otherwise lend ours its place in the path.
	s.router.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), chi.RouteCtxKey, nil)))
}

// Close stops the clocks, closes sockets with code 1012, ends streams, and frees
// the data folder. Live matches go on at the next start. If ctx ends first, it
// stops waiting; every move that was acknowledged is on disk in any case. A
// later call returns what the first did.
func (s *Server) Close(ctx context.Context) error {
	s.closeOnce.Do(func() {
		for _, stop := range slices.Backward(s.closers) {
			s.closeErr = errors.Join(s.closeErr, stop(ctx))
		}
	})
	return s.closeErr
}
