package app

import (
	"cmp"
	"context"
	"crypto/tls"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"github.com/parlor/parlor/internal/lib/neterr"
	"github.com/parlor/parlor/internal/service/decode"
)

const (
	headerTimeout  = 10 * time.Second
	idleTimeout    = 2 * time.Minute
	maxHeaderBytes = 32 << 10
	// shutdownTimeout leaves a margin within the five seconds that are promised.
	shutdownTimeout = 4 * time.Second
)

// Listen opens the server's port, with TLS if a certificate is given. Its errors name
// the flag that would fix them.
func Listen(ctx context.Context, address, certFile, keyFile string) (net.Listener, error) {
	var secure *tls.Config
	if certFile != "" {
		certificate, err := loadCertificate(certFile, keyFile)
		if err != nil {
			return nil, fmt.Errorf("cannot use --tls-cert and --tls-key: %w", err)
		}
		secure = &tls.Config{Certificates: []tls.Certificate{certificate}, NextProtos: []string{"h2", "http/1.1"}}
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	switch {
	case neterr.IsAddressInUse(err):
		return nil, fmt.Errorf("cannot listen on %s: the port is already in use; choose another with --listen", address)
	case neterr.IsPermission(err):
		return nil, fmt.Errorf("cannot listen on %s: this user may not open that port; choose one above 1023 with --listen", address)
	case err != nil:
		return nil, fmt.Errorf("cannot listen on %q (--listen takes HOST:PORT, such as 127.0.0.1:3000): %w", address, err)
	case secure != nil:
		return tls.NewListener(listener, secure), nil
	}
	return listener, nil
}

// loadCertificate is [tls.LoadX509KeyPair] for files that may begin with a byte-order
// mark. The standard function would silently skip the first certificate of such a file.
func loadCertificate(chainFile, keyFile string) (tls.Certificate, error) {
	chain, chainErr := decode.File(chainFile)
	key, keyErr := decode.File(keyFile)
	if err := cmp.Or(chainErr, keyErr); err != nil {
		return tls.Certificate{}, err
	}
	return tls.X509KeyPair(chain, key)
}

// Serve answers requests until ctx ends, and then closes the server.
func (a *App) Serve(ctx context.Context, listener net.Listener, maxConnections int, logger *slog.Logger) error {
	web := &http.Server{
		Handler: a, ReadHeaderTimeout: headerTimeout, IdleTimeout: idleTimeout, MaxHeaderBytes: maxHeaderBytes,
		ConnState: limitConnections(maxConnections),
		ErrorLog:  slog.NewLogLogger(logger.Handler(), slog.LevelWarn),
	}
	failed := make(chan error, 1)
	go func() { failed <- web.Serve(listener) }()
	var err error
	select {
	case err = <-failed:
	case <-ctx.Done():
		logger.Info("stopping; live matches go on at the next start")
	}

	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownTimeout)
	defer cancel()
	// Shutdown stops listening at once, and ends when Close has ended the streams.
	var draining sync.WaitGroup
	draining.Go(func() {
		ctx, cancel := context.WithTimeout(ctx, commitGrace+time.Second/2)
		defer cancel()
		if err := web.Shutdown(ctx); err != nil {
			_ = web.Close() // the clients that remain have stalled
		}
	})
	if err := a.Close(ctx); err != nil {
		logger.Warn("stopped without waiting further; every acknowledged move is on disk", "error", err)
	}
	draining.Wait()
	return err
}

// limitConnections hangs up on a connection beyond the limit, before it costs a
// buffer or a handshake. A connection that becomes a WebSocket stops counting
// here, because the gate limits those.
func limitConnections(limit int) func(net.Conn, http.ConnState) {
	var open atomic.Int64
	return func(conn net.Conn, state http.ConnState) {
		switch state {
		case http.StateNew:
			count := open.Add(1)
			if count > int64(limit) {
				_ = conn.Close()
			}
		case http.StateHijacked, http.StateClosed:
			open.Add(-1)
		}
	}
}
