package parlor

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"net"
	"net/http"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/alecthomas/kong"

	"github.com/parlor/parlor/internal/cli"
	"github.com/parlor/parlor/internal/service/access"
	"github.com/parlor/parlor/internal/service/decode"
)

const (
	headerTimeout  = 10 * time.Second
	idleTimeout    = 2 * time.Minute
	maxHeaderBytes = 32 << 10
	// shutdownTimeout leaves a margin within the five seconds that are promised.
	shutdownTimeout = 4 * time.Second
)

type serveCommand struct {
	cli.ConfigFlag `embed:""`
	LogFormat      string `default:"text" enum:"text,json" help:"Format of the log on standard error: text or json."`
	Config         `embed:""`
}

// Validate is kong's hook. It refuses a limit of 0, by which a person means
// "none" and a [Config] means "the default".
func (c *serveCommand) Validate(ctx *kong.Context) error {
	for _, flag := range ctx.Selected().Flags {
		if strings.HasPrefix(flag.Name, "max-") && flag.Target.CanInt() && flag.Target.Int() <= 0 {
			return fmt.Errorf("--%s must be above 0, not %v; --limits off lifts the rate and registration limits", flag.Name, flag.Target)
		}
	}
	return nil
}

func (c *serveCommand) Run(ctx context.Context, env *cli.Env) error {
	c.Games, c.Logger = env.Games, slog.New(slog.NewTextHandler(env.Stderr, nil))
	if c.LogFormat == "json" {
		c.Logger = slog.New(slog.NewJSONHandler(env.Stderr, nil))
	}
	for _, path := range []*string{&c.Data, &c.Plugins, &c.TLSCert, &c.TLSKey} {
		// No shell expands it in a config file, or after "--data=".
		if strings.HasPrefix(*path, "~/") {
			*path = kong.ExpandPath(*path)
		}
	}
	if err := c.complete(); err != nil {
		return err
	}
	// Listening comes first, so that a port in use disturbs no live match.
	listener, err := c.listen(ctx)
	if err != nil {
		return err
	}
	defer listener.Close()
	server, err := New(ctx, c.Config)
	if err != nil {
		return err
	}
	server.greet(env.Stdout, listener.Addr().(*net.TCPAddr))
	return server.serve(ctx, listener)
}

func (c *Config) listen(ctx context.Context) (net.Listener, error) {
	var secure *tls.Config
	if c.TLSCert != "" {
		certificate, err := loadCertificate(c.TLSCert, c.TLSKey)
		if err != nil {
			return nil, fmt.Errorf("cannot use --tls-cert and --tls-key: %w", err)
		}
		secure = &tls.Config{Certificates: []tls.Certificate{certificate}, NextProtos: []string{"h2", "http/1.1"}}
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", c.Listen)
	switch {
	case errors.Is(err, syscall.EADDRINUSE):
		return nil, fmt.Errorf("cannot listen on %s: the port is already in use; choose another with --listen", c.Listen)
	case errors.Is(err, fs.ErrPermission):
		return nil, fmt.Errorf("cannot listen on %s: this user may not open that port; choose one above 1023 with --listen", c.Listen)
	case err != nil:
		return nil, fmt.Errorf("cannot listen on %q (--listen takes HOST:PORT, such as 127.0.0.1:3000): %w", c.Listen, err)
	case secure != nil:
		return tls.NewListener(listener, secure), nil
	}
	return listener, nil
}

// loadCertificate is [tls.LoadX509KeyPair] for files with a byte-order mark, behind
// which that would skip the first certificate.
func loadCertificate(chainFile, keyFile string) (tls.Certificate, error) {
	chain, chainErr := decode.File(chainFile)
	key, keyErr := decode.File(keyFile)
	if err := cmp.Or(chainErr, keyErr); err != nil {
		return tls.Certificate{}, err
	}
	return tls.X509KeyPair(chain, key)
}

// serve answers requests until ctx ends, and then closes the server.
func (s *Server) serve(ctx context.Context, listener net.Listener) error {
	web := &http.Server{
		Handler: s, ReadHeaderTimeout: headerTimeout, IdleTimeout: idleTimeout, MaxHeaderBytes: maxHeaderBytes,
		ConnState: limitConnections(s.config.Max.Connections),
		ErrorLog:  slog.NewLogLogger(s.config.Logger.Handler(), slog.LevelWarn),
	}
	failed := make(chan error, 1)
	go func() { failed <- web.Serve(listener) }()
	var err error
	select {
	case err = <-failed:
	case <-ctx.Done():
		s.config.Logger.Info("stopping; live matches go on at the next start")
	}

	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownTimeout)
	defer cancel()
	// Shutdown stops listening at once, and ends when Close has ended the streams.
	var draining sync.WaitGroup
	draining.Go(func() {
		ctx, cancel := context.WithTimeout(ctx, commitGrace+time.Second/2)
		defer cancel()
		if web.Shutdown(ctx) != nil {
			_ = web.Close() // whoever is left is not reading or not sending
		}
	})
	if slow := s.Close(ctx); slow != nil {
		s.config.Logger.Warn("stopped without waiting further; every acknowledged move is on disk", "error", slow)
	}
	draining.Wait()
	return err
}

// limitConnections hangs up on a connection beyond the limit, before it costs a
// buffer or a handshake. One that becomes a socket is the gate's to count.
func limitConnections(limit int) func(net.Conn, http.ConnState) {
	var open atomic.Int64
	return func(conn net.Conn, state http.ConnState) {
		switch state {
		case http.StateNew:
			if open.Add(1) > int64(limit) {
				_ = conn.Close()
			}
		case http.StateHijacked, http.StateClosed:
			open.Add(-1)
		}
	}
}

// greet says where the server is and what to try.
func (s *Server) greet(w io.Writer, addr *net.TCPAddr) {
	scheme := "http://"
	if s.config.TLSCert != "" {
		scheme = "https://"
	}
	local := scheme + addr.String()
	if addr.IP.IsUnspecified() {
		local = fmt.Sprint(scheme, "localhost:", addr.Port)
	}
	base := cmp.Or(s.config.PublicURL, local)
	data, err := filepath.Abs(s.config.Data)
	if err != nil {
		data = s.config.Data
	}
	limits := map[access.Mode]string{
		access.Always: "on", access.Never: "off", access.UnlessLocal: "off (auto: local use only; forwarded requests are limited)",
	}
	fmt.Fprintf(w, `Parlor %s is listening on %s%s
  data:    %s
  limits:  %s
  watch:   %s/
  play:    %s bot --server %s --game tic_tac_toe --against house:random
`, cli.Version(), scheme, addr, data, limits[s.config.limitMode()], base, cli.Program(), base)
}
