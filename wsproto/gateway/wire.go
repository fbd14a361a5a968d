package gateway

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"math"
	"net"
	"net/http"
	"sync"
)

const (
	// Most sockets are idle most of the time, so their own buffers are small.
	readBufferBytes  = 256
	writeBufferBytes = 16 // the library writes only the close frame
	// readAheadBytes is borrowed by a socket that has more waiting than its own buffer takes.
	readAheadBytes = 16 << 10
	// maxHeldBytes is where holding more for one system call stops paying.
	maxHeldBytes = 64 << 10
)

// The first byte of each kind of frame.
const (
	textFrame = 0x81
	pingFrame = 0x89
	pongFrame = 0x8a
)

// wire is a socket's connection. The library reads frames and closes. It would
// also lock twice and flush for each frame written, so the wire frames those
// itself, and gathers them into one write.
type wire struct {
	net.Conn
	// ahead, if not nil, has been read but not yet asked for.
	ahead *bytes.Buffer
	// busy reports that the last read filled its buffer, so that more is likely waiting.
	busy bool

	mu   sync.Mutex
	held *bytes.Buffer
	// closed is set once the close frame has been written. Nothing may follow it.
	closed bool
}

// buffers are borrowed for one frame or one batch.
var buffers = sync.Pool{New: func() any { return new(bytes.Buffer) }}

func borrowBuffer() *bytes.Buffer {
	buffer := buffers.Get().(*bytes.Buffer)
	buffer.Reset()
	return buffer
}

// Read takes many frames of a busy socket with one system call.
func (w *wire) Read(p []byte) (int, error) {
	if w.ahead == nil && (!w.busy || len(p) >= readAheadBytes) {
		n, err := w.Conn.Read(p)
		w.busy = n == len(p)
		return n, err
	}
	if w.ahead == nil {
		w.ahead = borrowBuffer()
		w.ahead.Grow(readAheadBytes)
		space := w.ahead.AvailableBuffer()[:readAheadBytes]
		n, err := w.Conn.Read(space)
		if w.ahead.Write(space[:n]); n == 0 {
			w.ahead = nil
			return 0, err
		}
		w.busy = n == len(space) // an error that came with bytes comes again
	}
	n, _ := w.ahead.Read(p) // it is never empty
	if w.ahead.Len() == 0 {
		buffers.Put(w.ahead)
		w.ahead = nil
	}
	return n, nil
}

// Write takes the library's close frame.
func (w *wire) Write(p []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.closed = true; w.held != nil {
		if _, err := w.held.WriteTo(w.Conn); err != nil {
			return 0, err
		}
	}
	return w.Conn.Write(p)
}

// addFrames adds a frame for each payload to a wire that is held. A server's
// frames are not masked, so a header is only a kind and a length (RFC 6455, 5.2).
func (w *wire) addFrames(kind byte, payloads ...[]byte) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.closed {
		return net.ErrClosed
	}
	for _, payload := range payloads {
		header := append(w.held.AvailableBuffer(), kind)
		switch size := len(payload); {
		case size < 126:
			header = append(header, byte(size))
		case size <= math.MaxUint16:
			header = binary.BigEndian.AppendUint16(append(header, 126), uint16(size))
		default:
			header = binary.BigEndian.AppendUint64(append(header, 127), uint64(size))
		}
		w.held.Write(header)
		if w.held.Write(payload); w.held.Len() >= maxHeldBytes {
			if _, err := w.held.WriteTo(w.Conn); err != nil {
				return err
			}
		}
	}
	return nil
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
	u.wire.Conn = conn
	if early, _ := buffered.Peek(buffered.Reader.Buffered()); len(early) > 0 { // read beyond the handshake
		u.wire.ahead = bytes.NewBuffer(bytes.Clone(early))
	}
	return u.wire, bufio.NewReadWriter(bufio.NewReaderSize(u.wire, readBufferBytes), bufio.NewWriterSize(u.wire, writeBufferBytes)), nil
}
