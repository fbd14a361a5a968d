package parlortest

import (
	"context"
	"testing"

	"github.com/coder/websocket"
	"github.com/stretchr/testify/require"
)

// Socket is a WebSocket that is read only when the test asks.
type Socket struct {
	Conn *websocket.Conn
	// Seen holds every frame read so far.
	Seen []JSON
	t    testing.TB
}

// Dial opens /ws.
func (c *Client) Dial() *Socket {
	c.Server.t.Helper()
	return c.DialPath("/ws")
}

// DialPath opens a socket at any path, such as "/ws/watch".
func (c *Client) DialPath(path string) *Socket {
	t := c.Server.t
	t.Helper()
	//nolint:bodyclose // the library owns it
	conn, _, err := websocket.Dial(t.Context(), c.Server.URL+path, &websocket.DialOptions{HTTPClient: c.Server.HTTP, HTTPHeader: c.header()})
	require.NoError(t, err)
	conn.SetReadLimit(-1)
	s := &Socket{Conn: conn, t: t}
	t.Cleanup(s.Drop)
	return s
}

// Send writes a frame: a string to send unchanged, or a value to encode.
func (s *Socket) Send(frame any) {
	s.t.Helper()
	require.NoError(s.t, s.Conn.Write(s.t.Context(), websocket.MessageText, []byte(encode(s.t, frame))))
}

// Join sends join_room with sinceSeq 0, and then ready.
func (s *Socket) Join(roomID string) {
	s.t.Helper()
	s.Send(Object{"type": "join_room", "roomId": roomID, "sinceSeq": 0})
	s.Send(Object{"type": "ready", "roomId": roomID})
}

func (s *Socket) read() (JSON, error) {
	ctx, cancel := context.WithTimeout(s.t.Context(), patience)
	defer cancel()
	_, data, err := s.Conn.Read(ctx)
	if err == nil {
		s.Seen = append(s.Seen, JSON(data))
	}
	return JSON(data), err
}

// Read returns the next frame.
func (s *Socket) Read() JSON {
	s.t.Helper()
	frame, err := s.read()
	require.NoError(s.t, err, "the last frames were %v", s.Seen[max(0, len(s.Seen)-3):])
	return frame
}

// Until returns the next frame of that type, skipping others. An error frame that
// was not asked for fails the test.
func (s *Socket) Until(frameType string) JSON {
	s.t.Helper()
	for {
		frame := s.Read()
		if frame.Text("type") == frameType {
			return frame
		}
		require.NotEqual(s.t, "error", frame.Text("type"), "while waiting for %s: %s", frameType, frame)
	}
}

// UntilClosed reads to the end and returns the close code, or -1 if there was none.
func (s *Socket) UntilClosed() int {
	for {
		if _, err := s.read(); err != nil {
			return int(websocket.CloseStatus(err))
		}
	}
}

// Drop cuts the connection without a close frame.
func (s *Socket) Drop() { _ = s.Conn.CloseNow() }
