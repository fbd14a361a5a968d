package gateway

import (
	"bufio"
	"bytes"
	"context"
	"net"
	"net/http"

	"github.com/coder/websocket"
)

// accept upgrades a request to a WebSocket that runs over the given wire. The reading
// goroutine calls onPing and onPong for each control frame of that kind.
//
// The gateway writes its frames to the wire behind the library's back. That relies on
// the following behaviour of github.com/coder/websocket, most of which its
// documentation does not promise. It holds in v1.8.15, and accept_test.go fails if an
// upgrade changes it.
//
//  1. Accept sends the handshake through the ResponseWriter. After that it uses only
//     the connection and the buffers that Hijack returned.
//  2. If the gateway never calls Write or Ping, and OnPingReceived returns false, the
//     library writes nothing but a close frame. [wire.Write] takes any write for one.
//  3. Compression is not negotiated unless it is asked for.
//  4. The library sets no deadline on the connection, so one that beginClose has set
//     stays in force.
//  5. If a close frame cannot be written in five seconds, the library closes the
//     connection. That bounds the reader's wait when it answers a client's close frame
//     behind a blocked write.
func accept(w http.ResponseWriter, r *http.Request, wire *wire, onPing func(payload []byte), onPong func()) (*websocket.Conn, error) {
	ws, err := websocket.Accept(upgrader{w, wire}, r, &websocket.AcceptOptions{
		InsecureSkipVerify: true, // ServePlayer checks the origin, and any page may watch
		OnPingReceived: func(_ context.Context, payload []byte) bool {
			onPing(payload)
			return false
		},
		OnPongReceived: func(context.Context, []byte) { onPong() },
	})
	if err != nil {
		return nil, err
	}
	// The library would close the socket for an oversized frame. readFrame enforces the
	// limit instead, so that the client gets an error frame and keeps its socket.
	ws.SetReadLimit(-1)
	return ws, nil
}

// upgrader is a ResponseWriter whose Hijack returns a wire with small buffers, in
// place of the bare connection and the HTTP server's buffers.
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
	// The HTTP server may already have read frames that followed the handshake.
	if early, _ := buffered.Peek(buffered.Reader.Buffered()); len(early) > 0 {
		u.wire.ahead = bytes.NewBuffer(bytes.Clone(early))
	}
	return u.wire, bufio.NewReadWriter(bufio.NewReaderSize(u.wire, readBufferBytes), bufio.NewWriterSize(u.wire, writeBufferBytes)), nil
}
