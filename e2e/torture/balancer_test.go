//go:build e2e && unix

package torture_test

import (
	"io"
	"maps"
	"math"
	"math/rand/v2"
	"net"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"
)

// balancer stands between the bots and the servers. It gives each connection to
// any server that is up, and cuts most of them, at any byte in either direction.
type balancer struct {
	url string
	// cutting turns the cuts on, and cuts counts them.
	cutting atomic.Bool
	cuts    atomic.Int64

	mu     sync.Mutex
	random *rand.Rand
	// servers holds the open connections of clients, by their server's address.
	servers map[string]map[net.Conn]bool
}

func newBalancer(t *testing.T, random *rand.Rand) *balancer {
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	b := &balancer{url: "http://" + listener.Addr().String(), random: random, servers: make(map[string]map[net.Conn]bool)}
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			go b.serve(client)
		}
	}()
	return b
}

func (b *balancer) add(address string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.servers[address] = make(map[net.Conn]bool)
}

// remove sends a server no new connections, and returns those that it has.
func (b *balancer) remove(address string) []net.Conn {
	b.mu.Lock()
	defer b.mu.Unlock()
	defer delete(b.servers, address)
	return slices.Collect(maps.Keys(b.servers[address]))
}

// route is a connection's server, and the bytes that it may carry each way.
type route struct {
	address  string
	up, down int64
}

func (b *balancer) route(client net.Conn) (r route, ok bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if len(b.servers) == 0 {
		return r, false
	}
	r = route{pick(b.random, slices.Sorted(maps.Keys(b.servers))), math.MaxInt64, math.MaxInt64}
	b.servers[r.address][client] = true
	switch b.random.IntN(3) {
	case 0:
		r.up = b.random.Int64N(8 << 10)
	case 1:
		r.down = b.random.Int64N(64 << 10)
	}
	return r, true
}

func (b *balancer) serve(client net.Conn) {
	defer client.Close()
	r, ok := b.route(client)
	if !ok {
		return
	}
	defer func() {
		b.mu.Lock()
		defer b.mu.Unlock()
		delete(b.servers[r.address], client)
	}()
	server, err := net.Dial("tcp", r.address)
	if err != nil {
		return
	}
	go b.carry(server, client, r.up)
	b.carry(client, server, r.down)
}

func (b *balancer) carry(to, from net.Conn, allowance int64) {
	defer to.Close()
	defer from.Close()
	_, err := io.CopyN(to, from, allowance)
	switch {
	case err != nil:
	case b.cutting.Load():
		b.cuts.Add(1)
	default:
		_, _ = io.Copy(to, from)
	}
}

func pick[T any](random *rand.Rand, list []T) T { return list[random.IntN(len(list))] }
