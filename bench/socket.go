package main

import (
	"bytes"
	"context"
	"fmt"
	"time"

	"github.com/coder/websocket"
)

// socket is a client's connection. Once its server has been stopped, it does nothing.
type socket struct {
	server *server
	conn   *websocket.Conn
	kind   websocket.MessageType
	frame  bytes.Buffer
}

func (s *server) dial(path string, kind websocket.MessageType) *socket {
	ctx, cancel := context.WithTimeout(s.ctx, patience)
	defer cancel()
	conn, _, err := websocket.Dial(ctx, "ws://"+s.address+path, nil) //nolint:bodyclose // the library owns it
	check(err)
	conn.SetReadLimit(-1)
	opened := &socket{server: s, conn: conn, kind: kind}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.sockets = append(s.sockets, opened)
	return opened
}

func (c *socket) ok(err error) bool {
	if err != nil && c.server.ctx.Err() == nil {
		panic(fmt.Sprintf("%s: %v", c.server.name, err))
	}
	return err == nil
}

func (c *socket) write(frame []byte) { c.ok(c.conn.Write(context.Background(), c.kind, frame)) }

func (c *socket) send(format string, args ...any) { c.write(fmt.Appendf(nil, format, args...)) }

// read returns nil once the server has been stopped. The frame is good until the next call.
func (c *socket) read() []byte {
	_, reader, err := c.conn.Reader(context.Background())
	if c.frame.Reset(); err == nil {
		_, err = c.frame.ReadFrom(reader)
	}
	if !c.ok(err) {
		return nil
	}
	frame := c.frame.Bytes()
	if bytes.HasPrefix(frame, []byte(`{"type":"error"`)) || bytes.HasPrefix(frame, []byte(`{"type":"action_rejected"`)) {
		panic(string(frame))
	}
	return frame
}

// await reads until a frame holds the text.
func (c *socket) await(text string) {
	watchdog := time.AfterFunc(patience, func() { panic(c.server.name + " never sent " + text) })
	defer watchdog.Stop()
	for frame := c.read(); frame != nil && !bytes.Contains(frame, []byte(text)); {
		frame = c.read()
	}
}
