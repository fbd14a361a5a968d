package gateway

import (
	"bufio"
	"bytes"
	"net"
	"net/http"
	"sync"
)

const (
	// Most sockets are idle most of the time, so their own buffers are small.
	readBufferBytes  = 512
	writeBufferBytes = 256
	// maxHeldBytes is where holding more for one system call stops paying.
	maxHeldBytes = 64 << 10
)

// The first byte of each kind of control frame.
const (
	closeFrame = 0x88
	pingFrame  = 0x89
	pongFrame  = 0x8a
)

// wire is a socket's connection. The library flushes after every frame; while a
// wire is held, it gathers those flushes into one write.
type wire struct {
	net.Conn
	// early is what the HTTP server had read beyond the handshake.
	early []byte

	mu   sync.Mutex
	held *bytes.Buffer
}

// buffers are borrowed for one frame or one batch.
var buffers = sync.Pool{New: func() any { return new(bytes.Buffer) }}

func borrowBuffer() *bytes.Buffer {
	buffer := buffers.Get().(*bytes.Buffer)
	buffer.Reset()
	return buffer
}

func (w *wire) Read(p []byte) (int, error) {
	if len(w.early) == 0 {
		return w.Conn.Read(p)
	}
	n := copy(p, w.early)
	w.early = w.early[n:]
	return n, nil
}

func (w *wire) Write(p []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.held == nil {
		return w.Conn.Write(p)
	}
	// The library closes the connection right after it answers a close frame. Other
	// bytes that begin the same way only cost an early write.
	if w.held.Write(p); w.held.Len() < maxHeldBytes && !bytes.HasPrefix(p, []byte{closeFrame}) {
		return len(p), nil
	}
	_, err := w.held.WriteTo(w.Conn)
	return len(p), err
}

func (w *wire) hold() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.held = borrowBuffer()
}

func (w *wire) flush() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	_, err := w.held.WriteTo(w.Conn)
	buffers.Put(w.held)
	w.held = nil
	return err
}

// upgrader hands the library a wire in place of the bare connection.
type upgrader struct {
	http.ResponseWriter
	wire *wire
}

func (u upgrader) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	conn, buffered, err := http.NewResponseController(u.ResponseWriter).Hijack()
	if err != nil {
		return nil, nil, err
	}
	early, _ := buffered.Peek(buffered.Reader.Buffered()) // cannot fail: it is buffered
	u.wire.Conn, u.wire.early = conn, append([]byte(nil), early...)
	return u.wire, bufio.NewReadWriter(bufio.NewReaderSize(u.wire, readBufferBytes), bufio.NewWriterSize(u.wire, writeBufferBytes)), nil
}
