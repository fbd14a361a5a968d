//go:build e2e && unix

package torture_test

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/coder/websocket"
	"github.com/tidwall/gjson"

	"github.com/parlor/parlor/e2e/torture/internal/audit"
)

// channel carries the frames of one room: on a socket of its own, or on a shared one.
type channel interface {
	// send reports no error, because the next read fails too.
	send(ctx context.Context, frame object)
	// read has no timeout, so that an event which is never pushed shows as a stall.
	read(ctx context.Context) (audit.JSON, error)
}

// socket is a WebSocket that must answer a ping after every fault.
type socket struct {
	conn  *websocket.Conn
	pulse *pulse
}

func (r *run) dial(ctx context.Context, c client, path, owner string) (*socket, error) {
	//nolint:bodyclose // the library owns it
	conn, _, err := websocket.Dial(ctx, c.url+path, &websocket.DialOptions{HTTPClient: c.http, HTTPHeader: c.header()})
	if err != nil {
		return nil, err
	}
	conn.SetReadLimit(-1)
	s := &socket{conn: conn}
	s.pulse = r.newPulse(func() { go s.send(ctx, object{"type": "ping"}) }, "a pong on the socket of %s", owner)
	return s, nil
}

func (s *socket) close() {
	s.pulse.end()
	_ = s.conn.CloseNow()
}

func (s *socket) send(ctx context.Context, frame object) {
	_ = s.conn.Write(ctx, websocket.MessageText, []byte(encode(frame)))
}

func (s *socket) read(ctx context.Context) (audit.JSON, error) {
	for {
		frame, err := s.readWhole(ctx)
		if err != nil || frame.Get("type").Str != "pong" {
			return frame, err
		}
		s.pulse.beat(time.Now())
	}
}

// readWhole mends a habit of the library: if a connection ends between two of its
// reads, it returns the part of a frame that came, and the error only next time.
func (s *socket) readWhole(ctx context.Context) (audit.JSON, error) {
	_, data, err := s.conn.Read(ctx)
	if err != nil || gjson.ValidBytes(data) {
		return audit.JSON(data), err
	}
	_, _, err = s.conn.Read(ctx)
	if err == nil {
		err = &refusal{code: "NOT_JSON", body: "the server sent a frame that is not JSON: " + audit.JSON(data)}
	}
	return "", err
}

func (b *bot) useSocket(ctx context.Context) error {
	path := "/ws"
	if b.Seat == audit.Spectator {
		path = "/ws/watch"
	}
	s, err := b.run.dial(ctx, b.client, path, b.String())
	if err != nil {
		return err
	}
	defer s.close()
	return b.converse(ctx, s)
}

// converse subscribes to the room, and plays until the match is over or the channel fails.
func (b *bot) converse(ctx context.Context, c channel) error {
	subscribe := "join_room"
	if b.Seat == audit.Spectator {
		subscribe = "watch_room"
	}
	c.send(ctx, object{"type": subscribe, "roomId": b.RoomID, "sinceSeq": b.sequence})
	if b.Seat != audit.Spectator && b.answered == 0 {
		c.send(ctx, object{"type": "ready", "roomId": b.RoomID})
	}
	for joined, awaiting, resigned := false, false, false; !b.done(); {
		if joined && !awaiting && len(b.unanswered) > 0 {
			c.send(ctx, b.next(ctx))
			awaiting = true
		}
		if b.resigning && !resigned {
			c.send(ctx, object{"type": "resign", "roomId": b.RoomID})
			resigned = true
		}
		frame, err := c.read(ctx)
		if err != nil {
			return err
		}
		if err := b.seeFrame(frame); err != nil {
			return err
		}
		joined = joined || frame.Get("type").Str == "room_state"
		awaiting = awaiting && !frame.Get("actionId").Exists()
	}
	return nil
}

func (b *bot) seeFrame(frame audit.JSON) error {
	switch frame.Get("type").Str {
	case "room_state":
		b.seeSnapshot(frame.Get("state"), frame.Get("private"))
	case "ack":
		b.seeAck(gjson.Parse(string(frame)))
	case "error":
		err := errorIn(frame)
		switch {
		case frame.Get("actionId").Exists():
			return b.seeLate(err)
		case !isLate(err):
			return err
		}
	default:
		b.seeEvent(frame)
	}
	return nil
}

// errorIn returns an error frame as a refusal, unless a repeat may succeed.
func errorIn(frame audit.JSON) error {
	code := frame.Get("code").Str
	if slices.Contains([]string{"STORAGE_UNAVAILABLE", "SERVER_RESTARTING", "ROOM_UNREACHABLE"}, code) {
		return fmt.Errorf("unavailable: %s", frame)
	}
	return &refusal{code: code, body: frame}
}
