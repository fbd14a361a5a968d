package parlortest

import "testing"

// For returns the same server, reporting to another test. A fuzz target needs it,
// since it may not use the [testing.F] that started the server.
func (s *Server) For(t testing.TB) *Server {
	return &Server{URL: s.URL, Data: s.Data, HTTP: s.HTTP, t: t}
}
