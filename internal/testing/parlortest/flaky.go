package parlortest

import (
	"io"
	"net"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/stretchr/testify/require"
)

// LinkFault describes how one connection fails. With the zero value it does not.
type LinkFault struct {
	// After is how many bytes pass first, in the direction that fails.
	After int64
	// Upstream picks the direction from the client to the server.
	Upstream bool
	// Stall discards all later bytes and leaves the connection open. Otherwise the
	// connection is closed.
	Stall bool
}

// FlakyLink is a TCP proxy in front of a server.
type FlakyLink struct {
	URL string
	// Cuts and Stalls count the faults that have happened so far.
	Cuts, Stalls atomic.Int32
}

// Flaky starts a proxy that asks plan, one call at a time, for the fault of each
// connection. They are numbered from 0.
func (s *Server) Flaky(plan func(connection int) LinkFault) *FlakyLink {
	s.t.Helper()
	listener, err := new(net.ListenConfig).Listen(s.t.Context(), "tcp", "127.0.0.1:0")
	require.NoError(s.t, err)
	link := &FlakyLink{URL: "http://" + listener.Addr().String()}
	target := strings.TrimPrefix(s.URL, "http://")

	var (
		running sync.WaitGroup
		open    []net.Conn
	)
	running.Go(func() {
		for n := 0; ; n++ {
			client, err := listener.Accept()
			if err != nil {
				closeAll(open...)
				return
			}
			server, err := new(net.Dialer).DialContext(s.t.Context(), "tcp", target)
			if err != nil {
				closeAll(client)
				continue
			}
			open = append(open, client, server)
			up, down := LinkFault{}, plan(n)
			if down.Upstream {
				up, down = down, up
			}
			running.Go(func() { link.carry(server, client, up) })
			running.Go(func() { link.carry(client, server, down) })
		}
	})
	s.t.Cleanup(func() {
		_ = listener.Close()
		running.Wait()
	})
	return link
}

func (l *FlakyLink) carry(to, from net.Conn, fault LinkFault) {
	defer closeAll(to, from)
	if fault.After == 0 {
		_, _ = io.Copy(to, from)
		return
	}
	_, err := io.CopyN(to, from, fault.After)
	switch {
	case err != nil:
	case fault.Stall:
		l.Stalls.Add(1)
		_, _ = io.Copy(io.Discard, from)
	default:
		l.Cuts.Add(1)
	}
}

func closeAll(conns ...net.Conn) {
	for _, conn := range conns {
		_ = conn.Close()
	}
}
