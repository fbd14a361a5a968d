// Package relay stands between a client and a TCP server on loopback, so that a test
// can stall, delay, half-close and cut the connections between them.
//
// Faults may overlap. Each one that can be undone returns a function that heals it,
// and a connection recovers when all of its faults have been healed.
package relay

import (
	"maps"
	"net"
	"net/url"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
)

// Relay passes connections on to a server until the test ends. Its own faults strike
// every connection, including those that are opened later. It is safe for concurrent use.
type Relay struct {
	// URL is the server's URL, with the relay's address in place of the server's.
	URL string
	faults

	t       testing.TB
	running sync.WaitGroup

	mu sync.Mutex
	// changed is signalled when a fault is healed or a link is cut.
	changed sync.Cond
	target  string
	links   map[*Link]int // the order in which they were opened
	opened  int
	inspect Inspector
	closed  bool
}

// Inspector sees data before it is passed on, so a fault that it puts on the link
// strikes that very data. It is called from several goroutines at once.
type Inspector func(link *Link, direction Direction, data []byte)

// New starts a relay to the server that a URL names.
func New(t testing.TB, serverURL string) *Relay {
	t.Helper()
	parsed, err := url.Parse(serverURL)
	require.NoError(t, err)
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	r := &Relay{t: t, target: parsed.Host, links: make(map[*Link]int)}
	r.relay, r.changed.L = r, &r.mu
	parsed.Host = listener.Addr().String()
	r.URL = parsed.String()

	r.running.Go(func() { r.accept(listener) })
	t.Cleanup(func() {
		_ = listener.Close()
		r.change(func() { r.closed = true })
		r.Cut()
		r.running.Wait()
	})
	return r
}

func (r *Relay) accept(listener net.Listener) {
	for {
		client, err := listener.Accept()
		if err != nil {
			return
		}
		link := r.connect(client)
		if link == nil {
			_ = client.Close()
			continue
		}
		r.running.Go(func() { link.carry(ToServer) })
		r.running.Go(func() { link.carry(ToClient) })
	}
}

// connect returns nil if the server is down or the relay has closed.
func (r *Relay) connect(client net.Conn) *Link {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.closed {
		return nil
	}
	server, err := net.Dial("tcp", r.target) // on loopback it does not wait
	if err != nil {
		return nil
	}
	link := &Link{faults: faults{relay: r}, client: client, server: server}
	r.opened++
	r.links[link] = r.opened
	return link
}

// change edits what the lock guards, and has stalled links look at it again.
func (r *Relay) change(edit func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	edit()
	r.changed.Broadcast()
}

// Links returns the open connections, oldest first.
func (r *Relay) Links() []*Link {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.SortedFunc(maps.Keys(r.links), func(a, b *Link) int { return r.links[a] - r.links[b] })
}

// Cut closes every open connection at both ends. New ones work.
func (r *Relay) Cut() {
	for _, link := range r.Links() {
		link.Cut()
	}
}

// Redirect sends new connections to the server that a URL names.
func (r *Relay) Redirect(serverURL string) {
	r.t.Helper()
	parsed, err := url.Parse(serverURL)
	require.NoError(r.t, err)
	r.change(func() { r.target = parsed.Host })
}

// Inspect replaces the relay's inspector. Nil removes it.
func (r *Relay) Inspect(inspect Inspector) { r.change(func() { r.inspect = inspect }) }

func (r *Relay) inspector() Inspector {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.inspect
}
