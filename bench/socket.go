package main

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"net"
	"slices"
	"time"

	"github.com/gobwas/ws"
)

// socket is a client's connection. It uses gobwas/ws, which leaves buffering to the
// caller, because the client must use less CPU than the server that it measures.
// Errors are ignored once the server has been stopped.
type socket struct {
	server *server
	conn   net.Conn
	reader *bufio.Reader
	kind   ws.OpCode
	frame  []byte
}

const readBufferBytes = 32 << 10

func (s *server) dial(path string, kind ws.OpCode) *socket {
	ctx, cancel := context.WithTimeout(s.ctx, patience)
	defer cancel()
	conn, early, _, err := ws.Dial(ctx, "ws://"+s.address+path)
	check(err)
	var source io.Reader = conn
	if early != nil {
		source = early
	}
	opened := &socket{server: s, conn: conn, reader: bufio.NewReaderSize(source, readBufferBytes), kind: kind}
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

func (c *socket) writeFrame(kind ws.OpCode, payload []byte) {
	_, err := c.conn.Write(ws.MustCompileFrame(ws.MaskFrame(ws.NewFrame(kind, true, payload))))
	c.ok(err)
}

func (c *socket) write(frame []byte) { c.writeFrame(c.kind, frame) }

func (c *socket) send(format string, args ...any) { c.write(fmt.Appendf(nil, format, args...)) }

// read returns nil once the server has been stopped. The frame is good until the next call.
func (c *socket) read() []byte {
	for c.frame = c.frame[:0]; ; {
		header, err := ws.ReadHeader(c.reader)
		start := len(c.frame)
		if err == nil {
			c.frame = slices.Grow(c.frame, int(header.Length)+1)[:start+int(header.Length)]
			_, err = io.ReadFull(c.reader, c.frame[start:])
		}
		switch {
		case !c.ok(err):
			return nil
		case header.OpCode == ws.OpClose:
			c.ok(fmt.Errorf("closed: %q", c.frame[start:]))
			return nil
		case header.OpCode == ws.OpPing:
			c.writeFrame(ws.OpPong, c.frame[start:])
			c.frame = c.frame[:start]
		case bytes.HasPrefix(c.frame, []byte(`{"type":"error"`)), bytes.HasPrefix(c.frame, []byte(`{"type":"action_rejected"`)):
			panic(string(c.frame))
		case header.Fin:
			return c.frame
		}
	}
}

// await reads until a frame holds the text.
func (c *socket) await(text string) {
	watchdog := time.AfterFunc(patience, func() { panic(c.server.name + " never sent " + text) })
	defer watchdog.Stop()
	for frame := c.read(); frame != nil && !bytes.Contains(frame, []byte(text)); {
		frame = c.read()
	}
}
