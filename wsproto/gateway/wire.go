package gateway

import (
	"bytes"
	"encoding/binary"
	"math"
	"net"
	"sync"
	"sync/atomic"
)

const (
	// Most sockets are idle most of the time, so their own buffers are small.
	readBufferBytes  = 256
	writeBufferBytes = 16 // the library writes only the close frame
	// readAheadBytes is the size of the pooled buffer that a socket reads into when
	// more is waiting than its own buffer holds.
	readAheadBytes = 16 << 10
	// maxHeldBytes is how much is gathered before it is written. A larger write would
	// save next to nothing.
	maxHeldBytes = 64 << 10
)

// The first byte of each kind of frame: the FIN bit and the opcode.
const (
	textFrame = 0x81
	pingFrame = 0x89
	pongFrame = 0x8a
)

// wire is the connection under a socket. The library reads frames from it and
// performs the closing handshake. The wire encodes all other outgoing frames itself
// and gathers a batch into one write, where the library would take two locks and
// flush for each frame. See [accept] for what that assumes of the library.
type wire struct {
	net.Conn
	// ahead, if not nil, holds bytes that were read from the connection and not yet
	// returned by Read.
	ahead *bytes.Buffer
	// busy reports that the last read filled its buffer, so that more is likely waiting.
	busy bool

	mu   sync.Mutex
	held *bytes.Buffer // frames gathered between hold and flush
	// closed is set once the close frame has been written. Nothing may follow it.
	closed bool
	// writes is incremented before and after each write of held frames, so it is odd
	// while one is under way.
	writes atomic.Uint64
}

// buffers are borrowed for one frame or one batch.
var buffers = sync.Pool{New: func() any { return new(bytes.Buffer) }}

func borrowBuffer() *bytes.Buffer {
	buffer := buffers.Get().(*bytes.Buffer)
	buffer.Reset()
	return buffer
}

// Read reads straight into p while the socket is quiet. After a read that filled p,
// it reads ahead into a larger pooled buffer, so that a busy socket gets many
// frames from one system call.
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
		w.ahead.Write(space[:n])
		if n == 0 {
			w.ahead = nil
			return 0, err
		}
		w.busy = n == len(space) // if err came with these bytes, the next read returns it again
	}
	n, _ := w.ahead.Read(p) // cannot fail, since the buffer is not empty
	if w.ahead.Len() == 0 {
		buffers.Put(w.ahead)
		w.ahead = nil
	}
	return n, nil
}

// Write is called only by the library, and only for its close frame, which may
// arrive in several pieces. Any gathered frames are written first.
func (w *wire) Write(p []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.closed = true
	if w.held != nil {
		if err := w.writeHeld(); err != nil {
			return 0, err
		}
	}
	return w.Conn.Write(p)
}

// encodeFrame adds a frame to a buffer. A server's frames are not masked, so a header is
// just the kind and a length (RFC 6455, 5.2).
func encodeFrame(to *bytes.Buffer, kind byte, payload []byte) {
	header := append(to.AvailableBuffer(), kind)
	switch size := len(payload); {
	case size < 126:
		header = append(header, byte(size))
	case size <= math.MaxUint16:
		header = binary.BigEndian.AppendUint16(append(header, 126), uint16(size))
	default:
		header = binary.BigEndian.AppendUint64(append(header, 127), uint64(size))
	}
	to.Write(header)
	to.Write(payload)
}

// addFrames adds a frame for each payload. It may be called only between hold and flush.
func (w *wire) addFrames(kind byte, payloads ...[]byte) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.closed {
		return net.ErrClosed
	}
	for _, payload := range payloads {
		encodeFrame(w.held, kind, payload)
		if err := w.writeIfFull(); err != nil {
			return err
		}
	}
	return nil
}

// addEncoded is like addFrames, for whole frames from [encodeFrame].
func (w *wire) addEncoded(frames []byte) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.closed {
		return net.ErrClosed
	}
	w.held.Write(frames)
	return w.writeIfFull()
}

// writeIfFull writes the gathered frames if there are enough. The wire's lock must be held.
func (w *wire) writeIfFull() error {
	if w.held.Len() < maxHeldBytes {
		return nil
	}
	return w.writeHeld()
}

// writeHeld writes the gathered frames. The wire's lock must be held.
func (w *wire) writeHeld() error {
	w.writes.Add(1)
	defer w.writes.Add(1)
	_, err := w.held.WriteTo(w.Conn)
	return err
}

// hold begins a batch of frames, which flush ends.
func (w *wire) hold() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.held = borrowBuffer()
}

func (w *wire) flush() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	err := w.writeHeld()
	buffers.Put(w.held)
	w.held = nil
	return err
}
