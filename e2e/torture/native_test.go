//go:build e2e && unix

package torture_test

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/coder/websocket"
	"github.com/tidwall/gjson"

	"github.com/parlor/parlor/e2e/torture/internal/audit"
)

// useSocket has no timeout, so that an event which is never pushed shows as a stall.
func (b *bot) useSocket(ctx context.Context) error {
	path, subscribe := "/ws", "join_room"
	if b.Seat == audit.Spectator {
		path, subscribe = "/ws/watch", "watch_room"
	}
	//nolint:bodyclose // the library owns it
	conn, _, err := websocket.Dial(ctx, b.url+path, &websocket.DialOptions{HTTPClient: b.http, HTTPHeader: b.header()})
	if err != nil {
		return err
	}
	defer func() { _ = conn.CloseNow() }()
	conn.SetReadLimit(-1)
	send := func(frame object) { _ = conn.Write(ctx, websocket.MessageText, []byte(encode(frame))) } // the next read fails too

	send(object{"type": subscribe, "roomId": b.RoomID, "sinceSeq": b.sequence})
	if b.Seat != audit.Spectator && b.answered == 0 {
		send(object{"type": "ready", "roomId": b.RoomID})
	}
	for joined, awaiting, resigned := false, false, false; !b.done(); {
		if joined && !awaiting && len(b.unanswered) > 0 {
			send(b.next(ctx))
			awaiting = true
		}
		if b.resigning && !resigned {
			send(object{"type": "resign", "roomId": b.RoomID})
			resigned = true
		}
		frame, err := readFrame(ctx, conn)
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

// readFrame mends a habit of the library: if a connection ends between two of its
// reads, it returns the part of a frame that came, and the error only next time.
func readFrame(ctx context.Context, conn *websocket.Conn) (audit.JSON, error) {
	_, data, err := conn.Read(ctx)
	if err == nil && !gjson.ValidBytes(data) {
		if _, _, err = conn.Read(ctx); err == nil {
			err = &refusal{code: "NOT_JSON", body: "the server sent a frame that is not JSON: " + audit.JSON(data)}
		}
	}
	return audit.JSON(data), err
}

func (b *bot) seeFrame(frame audit.JSON) error {
	switch frame.Get("type").Str {
	case "room_state":
		b.seeSnapshot(frame.Get("state"), frame.Get("private"))
	case "ack":
		b.seeAck(gjson.Parse(string(frame)))
	case "error":
		refused := &refusal{code: frame.Get("code").Str, body: frame}
		switch {
		case slices.Contains([]string{"STORAGE_UNAVAILABLE", "SERVER_RESTARTING", "ROOM_UNREACHABLE"}, refused.code):
			return fmt.Errorf("unavailable: %s", frame)
		case frame.Get("actionId").Exists():
			return b.seeLate(refused)
		case !isLate(refused):
			return refused
		}
	default:
		b.seeEvent(frame)
	}
	return nil
}

func (b *bot) poll(ctx context.Context) error {
	if b.answered == 0 {
		if err := b.command(ctx, "/ready"); err != nil {
			return err
		}
	}
	for ; !b.done(); pause(ctx, pollInterval) {
		if err := b.look(ctx); err != nil {
			return err
		}
		for len(b.unanswered) > 0 {
			if err := b.act(ctx); err != nil {
				return err
			}
		}
		if b.resigning {
			if err := b.command(ctx, "/resign"); err != nil {
				return err
			}
			b.resigning = false
		}
	}
	return nil
}

func (b *bot) command(ctx context.Context, verb string) error {
	body, err := b.post(ctx, b.path(verb), object{})
	if err == nil {
		b.seeSnapshot(body.Get("data.room"), body.Get("data.private"))
	} else if !isLate(err) {
		return err
	}
	return nil
}

// look reads the new events, and then the room for its legal actions.
func (b *bot) look(ctx context.Context) error {
	page, err := b.get(ctx, b.path("/events?sinceSeq="+strconv.Itoa(b.sequence)))
	for _, event := range page.Get("data.events").Array() {
		b.seeEvent(audit.JSON(event.Raw))
	}
	if err != nil || len(b.Snapshots) > 0 && b.Snapshots[len(b.Snapshots)-1].Sequence >= b.sequence {
		return err
	}
	room, err := b.get(ctx, b.path(""))
	if err == nil {
		b.seeSnapshot(room.Get("data.room"), room.Get("data.private"))
	}
	return err
}

func (b *bot) act(ctx context.Context) error {
	body, err := b.post(ctx, b.path("/actions"), b.next(ctx))
	ack := body.Get("data")
	if rejected, ok := errors.AsType[*refusal](err); ok && rejected.body.Get("error.details.accepted").Exists() {
		ack, err = rejected.body.Get("error.details"), nil
	}
	if err != nil {
		return b.seeLate(err)
	}
	b.seeAck(ack)
	return nil
}

func (b *bot) stream(ctx context.Context) error {
	header := http.Header{"Accept": {"text/event-stream"}, "Last-Event-Id": {strconv.Itoa(b.sequence)}}
	response, err := b.open(ctx, http.MethodGet, b.path("/events"), header, nil)
	if err != nil || response.StatusCode != http.StatusOK {
		_, err = read(response, err)
		return cmp.Or(err, io.ErrUnexpectedEOF)
	}
	defer response.Body.Close()
	for lines := bufio.NewReader(response.Body); !b.over; {
		line, err := lines.ReadString('\n')
		if err != nil {
			return err
		}
		if data, ok := strings.CutPrefix(line, "data: "); ok {
			b.seeEvent(audit.JSON(data))
		}
	}
	return nil
}
