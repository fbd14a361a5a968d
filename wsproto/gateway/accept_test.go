package gateway

import (
	"bufio"
	"bytes"
	"context"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"testing"
	"testing/synctest"
	"time"

	"github.com/coder/websocket"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// These tests pin the behaviour of coder/websocket that the comment on accept lists.

// hijackable is a ResponseWriter that hands over one end of a pipe.
type hijackable struct {
	*httptest.ResponseRecorder
	conn net.Conn
}

func (h hijackable) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	return h.conn, bufio.NewReadWriter(bufio.NewReader(h.conn), bufio.NewWriter(io.Discard)), nil
}

// bareSocket is a socket from accept, with no gateway behind it.
type bareSocket struct {
	ws        *websocket.Conn
	wire      wire
	client    net.Conn // unbuffered: a write to it blocks until the test reads
	handshake *httptest.ResponseRecorder
	pings     []string
	readErr   chan error // receives the error that ends reading
}

func acceptBareSocket(t *testing.T) *bareSocket {
	server, client := net.Pipe()
	s := &bareSocket{client: client, handshake: httptest.NewRecorder(), readErr: make(chan error, 1)}
	request := httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/ws", nil)
	request.Header.Set("Connection", "Upgrade")
	request.Header.Set("Upgrade", "websocket")
	request.Header.Set("Sec-WebSocket-Version", "13")
	request.Header.Set("Sec-WebSocket-Key", "AAAAAAAAAAAAAAAAAAAAAA==")
	request.Header.Set("Sec-WebSocket-Extensions", "permessage-deflate")
	onPing := func(payload []byte) { s.pings = append(s.pings, string(payload)) }
	var err error
	s.ws, err = accept(hijackable{s.handshake, server}, request, &s.wire, onPing, func() {})
	require.NoError(t, err)
	t.Cleanup(func() { _ = s.ws.CloseNow() })
	go func() {
		var err error
		for err == nil {
			_, _, err = s.ws.Read(context.Background())
		}
		s.readErr <- err
	}()
	return s
}

const closeFrame = 0x88

// send writes a short frame from the client. Its mask is zero, which leaves the payload as it is.
func (s *bareSocket) send(t *testing.T, kind byte, payload string) {
	_, err := s.client.Write(append([]byte{kind, 0x80 | byte(len(payload)), 0, 0, 0, 0}, payload...))
	require.NoError(t, err)
	synctest.Wait()
}

func TestLibraryWritesNothingToTheWireButItsCloseFrame(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := acceptBareSocket(t)
		assert.Equal(t, http.StatusSwitchingProtocols, s.handshake.Code)
		assert.Empty(t, s.handshake.Header().Get("Sec-WebSocket-Extensions"))
		s.send(t, pingFrame, "anyone there?")
		s.send(t, pongFrame, "")
		s.send(t, textFrame, "{}")
		<-time.After(time.Hour)
		assert.Equal(t, []string{"anyone there?"}, s.pings)

		s.wire.hold()
		require.NoError(t, s.wire.addFrames(textFrame, []byte("last")))
		const goodbye = "\x03\xe8a reason longer than the write buffer"
		s.send(t, closeFrame, goodbye)
		written, err := io.ReadAll(s.client)
		require.NoError(t, err)
		want := bytes.Join([][]byte{{textFrame, 4}, []byte("last"), {closeFrame, byte(len(goodbye))}, []byte(goodbye)}, nil)
		assert.Equal(t, want, written)
		assert.ErrorIs(t, s.wire.addFrames(textFrame, []byte("late")), net.ErrClosed)
	})
}

func TestLibraryKeepsADeadlineThatWasSetOnTheWire(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, began := acceptBareSocket(t), time.Now()
		require.NoError(t, s.wire.SetDeadline(began.Add(time.Minute)))
		s.send(t, pingFrame, "")
		s.send(t, textFrame, "{}")
		assert.Error(t, <-s.readErr)
		assert.Equal(t, time.Minute, time.Since(began))
	})
}

func TestLibraryGivesUpOnACloseFrameThatCannotBeWritten(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, began := acceptBareSocket(t), time.Now()
		s.send(t, closeFrame, "\x03\xe8")
		assert.Equal(t, websocket.StatusNormalClosure, websocket.CloseStatus(<-s.readErr))
		assert.Equal(t, 5*time.Second, time.Since(began))
		_, err := s.client.Read(make([]byte, 1))
		assert.ErrorIs(t, err, io.EOF)
	})
}
