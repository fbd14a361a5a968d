package parlortest

import (
	"context"
	"errors"
	"io"
	"net"
	"sync"
	"sync/atomic"
)

// memoryNetwork connects clients to one listener without the kernel, whose
// sockets a synctest bubble cannot wait on.
type memoryNetwork struct {
	current atomic.Pointer[memoryListener]
}

var memoryAddr = &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1), Port: 3000}

type memoryListener struct {
	arrivals chan net.Conn
	closed   chan struct{}
	once     sync.Once
}

func (n *memoryNetwork) listen() net.Listener {
	listener := &memoryListener{arrivals: make(chan net.Conn), closed: make(chan struct{})}
	n.current.Store(listener)
	return listener
}

func (n *memoryNetwork) dial(context.Context, string, string) (net.Conn, error) {
	client, clientSide := net.Pipe()
	serverSide, server := net.Pipe()
	go relay(clientSide, serverSide)
	go relay(serverSide, clientSide)
	listener := n.current.Load()
	select {
	case listener.arrivals <- loopbackConn{server}:
		return client, nil
	case <-listener.closed:
		_, _ = client.Close(), server.Close()
		return nil, errors.New("connection refused")
	}
}

// BufferedWrites is how many writes a connection in a bubble takes while its peer
// reads nothing. The next one blocks.
const BufferedWrites = 258

// relay stands in for the kernel's buffers: without it a write would wait for
// the peer to read.
func relay(from, to net.Conn) {
	chunks := make(chan []byte, BufferedWrites-2) // the reading and the writing goroutine each hold one more chunk
	go func() {
		defer to.Close()
		for chunk := range chunks {
			_, _ = to.Write(chunk) // once the peer has gone, the rest is dropped
		}
	}()
	defer close(chunks)
	_, _ = io.Copy(chunkWriter(chunks), from)
}

type chunkWriter chan<- []byte

func (w chunkWriter) Write(p []byte) (int, error) {
	w <- append([]byte(nil), p...)
	return len(p), nil
}

type loopbackConn struct{ net.Conn }

func (loopbackConn) RemoteAddr() net.Addr { return memoryAddr }

func (l *memoryListener) Accept() (net.Conn, error) {
	select {
	case conn := <-l.arrivals:
		return conn, nil
	case <-l.closed:
		return nil, net.ErrClosed
	}
}

func (l *memoryListener) Close() error {
	l.once.Do(func() { close(l.closed) })
	return nil
}

func (l *memoryListener) Addr() net.Addr { return memoryAddr }
