package client_test

import (
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"
	"time"

	"github.com/coder/websocket"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/parlortest"
	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

// These tests use a scripted server, to cause faults at moments that a real server
// cannot be made to choose.

// serverTime is the scripted server's clock, which is far from this machine's.
var serverTime = time.Date(2001, 2, 3, 4, 5, 0, 0, time.UTC)

type script struct {
	t    *testing.T
	conn *websocket.Conn
}

func (s script) say(format string, args ...any) {
	require.NoError(s.t, s.conn.Write(s.t.Context(), websocket.MessageText, fmt.Appendf(nil, format, args...)))
}

// next returns the next frame from the bot.
func (s script) next() parlortest.JSON {
	s.t.Helper()
	ctx, cancel := context.WithTimeout(s.t.Context(), time.Minute)
	defer cancel()
	_, data, err := s.conn.Read(ctx)
	require.NoError(s.t, err)
	return parlortest.JSON(data)
}

// hear returns the next frame from the bot, which must be of that type.
func (s script) hear(frameType string) parlortest.JSON {
	s.t.Helper()
	frame := s.next()
	require.Equal(s.t, frameType, frame.Text("type"), "%s", frame)
	return frame
}

// snapshot sends the state of a room with one event, in which the bot has an hour
// to move.
func (s script) snapshot() {
	s.say(`{"type":"room_state","sequence":1,"private":{"seat":0,"legalActions":[{"n":1}]},
		"state":{"roomId":"r","status":"active","turn":1,"deadline":"2001-02-03T05:05:00.000Z"}}`)
}

func (s script) event(sequence int, eventType string) {
	s.say(`{"type":%q,"sequence":%d,"payload":{"roomId":"r"}}`, eventType, sequence)
}

// startScript returns once the bot has been given its turn.
func startScript(t *testing.T, bot client.Bot) (script, *client.Session) {
	t.Parallel()
	conns := make(chan *websocket.Conn, 1)
	web := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		conn, err := websocket.Accept(w, r, nil)
		if !assert.NoError(t, err) {
			return
		}
		s := script{t, conn}
		s.hear("ping")
		s.say(`{"type":"pong","timestamp":%d}`, serverTime.UnixMilli())
		s.hear("hello")
		s.say(`{"type":"welcome","playerId":"agent-ada","rooms":[{"roomId":"r","gameId":"g"}]}`)
		conns <- conn
	}))
	t.Cleanup(web.Close)
	bot.Heartbeat = time.Hour
	session := connectAt(t, client.Client{Server: web.URL}, bot)
	s := script{t, <-conns}
	t.Cleanup(func() { _ = s.conn.CloseNow() })
	s.hear("join_room")
	s.snapshot()
	s.event(1, "turn_started")
	return s, session
}

func TestDeadlineAllowsForTheServersClock(t *testing.T) {
	left := make(chan time.Duration, 1)
	startScript(t, client.Bot{Choose: func(ctx context.Context, _ client.Turn) (any, error) {
		deadline, _ := ctx.Deadline()
		left <- time.Until(deadline)
		return nil, nil
	}})
	assert.InDelta(t, 60, (<-left).Minutes(), 2)
}

func TestARequestIsRepeatedAfterARefusalThatMayPass(t *testing.T) {
	for _, code := range []string{"STORAGE_UNAVAILABLE", "SERVER_RESTARTING", "ROOM_BUSY", "ROOM_UNREACHABLE", "SERVER_ERROR"} {
		t.Run(code, func(t *testing.T) {
			s, session := startScript(t, client.Bot{})
			first := s.hear("play_action")
			assert.Equal(t, 1, first.Int("turn"))
			for range 2 {
				s.say(`{"type":"error","code":%q,"roomId":"r","actionId":%q}`, code, first.Text("actionId"))
				assert.Equal(t, first, s.hear("play_action"))
			}
			s.say(`{"type":"error","code":%q,"roomId":"r"}`, code)
			s.hear("join_room")

			go func() { _, _ = session.Queue(t.Context(), "g") }() // it ends with the test
			s.hear("queue")
			s.say(`{"type":"error","code":%q,"gameId":"g"}`, code)
			s.hear("queue")
		})
	}
}

func TestAClosedSessionSaysSo(t *testing.T) {
	s, session := startScript(t, client.Bot{})
	s.hear("play_action")
	session.Close()
	assert.ErrorIs(t, session.Wait(), client.ErrClosed)
	_, err := session.Queue(t.Context(), "g")
	assert.ErrorIs(t, err, client.ErrClosed)
}

func TestRepeatedEventIsDroppedAndAMissingOneFetched(t *testing.T) {
	events := newJournal(t)
	s, _ := startScript(t, client.Bot{OnEvent: events.note})
	first := s.hear("play_action")
	s.event(1, "turn_started")
	s.event(3, "match_result")
	assert.Equal(t, 1, s.hear("join_room").Int("sinceSeq"))
	s.snapshot()
	assert.Equal(t, first, s.hear("play_action"))
	s.event(2, "an_event_from_a_later_version")
	s.event(3, "match_result")
	events.result()
}

func TestRevokedKeyEndsTheSession(t *testing.T) {
	s, session := startScript(t, client.Bot{})
	s.hear("play_action")
	s.say(`{"type":"error","code":"AUTH_TOKEN_INVALID","message":"the key was rotated"}`)
	_ = s.conn.Close(wsproto.CloseUnauthorized, "")
	assert.EqualError(t, session.Wait(), "AUTH_TOKEN_INVALID: the key was rotated")
}

// writerFunc lets a test run code inside a log handler.
type writerFunc func()

func (f writerFunc) Write(p []byte) (int, error) {
	f()
	return len(p), nil
}

func TestALoggerThatBlocksDoesNotBlockCallsOfTheSession(t *testing.T) {
	logging, release := make(chan struct{}), make(chan struct{})
	defer close(release)
	blocking := writerFunc(sync.OnceFunc(func() {
		close(logging)
		<-release
	}))
	s, session := startScript(t, client.Bot{Logger: slog.New(slog.NewTextHandler(blocking, nil))})
	s.say(`{"type":"ack","roomId":"r","actionId":%q,"accepted":false}`, s.hear("play_action").Text("actionId"))
	<-logging
	go func() { _, _ = session.Queue(t.Context(), "g") }() // it ends with the test
	for next := ""; next != "queue"; {
		next = s.next().Text("type") // the action may be chosen again first
	}
}
