package parlortest

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/service/outbound"
)

// Peers are HTTP servers in memory, which a server in a bubble can call. Every other
// address refuses its connections. It is safe for concurrent use.
type Peers struct {
	t testing.TB
	// networks has a *memoryNetwork by address.
	networks sync.Map
	count    atomic.Int32
}

// StartAmongPeers is [StartInBubble] for a server that makes calls of its own.
func StartAmongPeers(t testing.TB, config parlor.Config) (*Server, *Peers) {
	t.Helper()
	peers := &Peers{t: t}
	return StartInBubble(withContext{t, outbound.WithNetwork(t.Context(), peers.dial)}, config), peers
}

// withContext is a test whose context carries more values.
type withContext struct {
	testing.TB
	ctx context.Context
}

func (t withContext) Context() context.Context { return t.ctx }

// Serve answers with the handler until the test ends, and returns its URL.
func (p *Peers) Serve(handler http.Handler) string {
	const firstPort = 8100
	address, network := fmt.Sprint("127.0.0.1:", firstPort+p.count.Add(1)), new(memoryNetwork)
	listener, web := network.listen(), &http.Server{Handler: handler, ReadHeaderTimeout: patience}
	go func() { _ = web.Serve(listener) }()
	p.t.Cleanup(func() { _ = web.Close() })
	p.networks.Store(address, network)
	return "http://" + address
}

func (p *Peers) dial(ctx context.Context, protocol, address string) (net.Conn, error) {
	network, ok := p.networks.Load(address)
	if !ok {
		return nil, &net.OpError{Op: "dial", Net: protocol, Err: syscall.ECONNREFUSED}
	}
	return network.(*memoryNetwork).dial(ctx, protocol, address)
}
