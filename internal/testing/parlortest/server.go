// Package parlortest runs whole servers for tests, and talks to them as a user's
// program would. Every function fails the test when it cannot do its job.
package parlortest

import (
	"cmp"
	"context"
	"log/slog"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/storetest"
)

// patience only keeps a broken test from hanging; nothing should take this long.
const patience = 60 * time.Second

// Server is a server under test. It keeps its address and data across restarts,
// and is stopped when the test ends.
type Server struct {
	// URL is like "http://127.0.0.1:41234".
	URL  string
	Data string
	// HTTP reaches this server, even one that is in memory.
	HTTP *http.Client
	// Greeting is the first lines of a server from [StartProcess].
	Greeting string

	t     testing.TB
	start func()
	stop  func() // nil while the server is down
	child *exec.Cmd
	log   strings.Builder
}

func newServer(t testing.TB, data string) *Server {
	transport := &http.Transport{MaxIdleConnsPerHost: 64}
	s := &Server{t: t, Data: cmp.Or(data, t.TempDir()), HTTP: &http.Client{Transport: transport}}
	t.Cleanup(s.Stop)
	return s
}

// dataFolder spares a server in this process the migrations of a new SQLite database. One
// from [StartProcess] starts from an empty folder, as a user's does.
func dataFolder(t testing.TB, config parlor.Config) string {
	if config.Data != "" || config.Database != "" {
		return config.Data
	}
	return storetest.Folder(t)
}

// Start runs a server in this process, on a loopback socket. Unless the config
// says otherwise, its data is in a temporary folder and it logs to the test.
func Start(t testing.TB, config parlor.Config) *Server {
	t.Helper()
	s := newServer(t, dataFolder(t, config))
	s.serveInProcess(config, func() net.Listener {
		listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", s.address())
		require.NoError(t, err)
		return listener
	})
	return s
}

// StartInBubble is [Start] for use inside synctest.Test, where time passes only
// while everything is blocked. Its connections are in memory, and seem to come
// from loopback.
func StartInBubble(t testing.TB, config parlor.Config) *Server {
	t.Helper()
	s := newServer(t, dataFolder(t, config))
	network := new(memoryNetwork)
	s.HTTP.Transport.(*http.Transport).DialContext = network.dial
	s.serveInProcess(config, network.listen)
	return s
}

func (s *Server) address() string {
	_, address, _ := strings.Cut(s.URL, "://")
	return cmp.Or(address, "127.0.0.1:0")
}

func (s *Server) serveInProcess(config parlor.Config, listen func() net.Listener) {
	config.Data = s.Data
	if config.Logger == nil {
		config.Logger = slog.New(slog.NewTextHandler(s.t.Output(), nil))
	}
	s.start = func() {
		listener := listen()
		s.URL = "http://" + listener.Addr().String()
		server, err := parlor.New(s.t.Context(), config)
		require.NoError(s.t, err)
		web := &http.Server{Handler: server, ReadHeaderTimeout: patience}
		go func() { _ = web.Serve(listener) }()
		s.stop = func() {
			ctx, cancel := context.WithTimeout(context.Background(), patience)
			defer cancel()
			_ = listener.Close()
			err := server.Close(ctx)
			_ = web.Close()
			require.NoError(s.t, err)
		}
	}
	s.start()
}

// Stop shuts the server down cleanly, if it is up.
func (s *Server) Stop() {
	if stop := s.stop; stop != nil {
		s.stop = nil
		stop()
	}
	s.HTTP.CloseIdleConnections()
}

// Restart stops the server if it is up, and starts it again.
func (s *Server) Restart() {
	s.t.Helper()
	s.Stop()
	s.start()
}

// Admin returns a client with the admin key.
func (s *Server) Admin() *Client {
	s.t.Helper()
	key, err := os.ReadFile(filepath.Join(s.Data, "admin.key"))
	require.NoError(s.t, err)
	return &Client{Server: s, Key: strings.TrimSpace(string(key))}
}
