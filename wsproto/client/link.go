package client

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/coder/websocket"

	"github.com/parlor/parlor/wsproto"
)

// maxFrameBytes limits a frame from the server. It is far above the size of any
// view with its legal actions.
const maxFrameBytes = 64 << 20

var errStalled = errors.New("the server answered no ping")

// link is one connection to the server. The session's lock guards its fields.
type link struct {
	outbox []wsproto.Request
	filled chan struct{} // signalled when a frame is added to the outbox
	// pinged is when the ping that is still unanswered was sent, if there is one.
	pinged time.Time
	// refusal is the last error that was about the socket as a whole.
	refusal error
	// welcomed reports that the server has answered hello.
	welcomed bool
}

func (l *link) send(request wsproto.Request) {
	l.outbox = append(l.outbox, request)
	signal(l.filled)
}

func (l *link) ping() {
	l.pinged = time.Now()
	l.send(wsproto.Request{Type: wsproto.TypePing})
}

// stayConnected keeps a connection open, and redials with backoff when it fails. It
// returns nil when the session ends, or an error if the key is refused or the first
// connection cannot be made.
func (s *Session) stayConnected() error {
	for delays := newBackoff(); ; {
		l := &link{filled: make(chan struct{}, 1)}
		err := s.serve(l)
		switch status := websocket.CloseStatus(err); {
		case s.ctx.Err() != nil:
			return nil
		case status == wsproto.CloseUnauthorized:
			return cmp.Or[error](l.refusal, wsproto.Errorf(wsproto.CodeAuthInvalid, "the server refused the key"))
		case status == wsproto.CloseTryLater:
			s.bot.Logger.Warn("the server asks to try again later", "cause", cmp.Or(l.refusal, err))
		case l.welcomed:
			s.bot.Logger.Warn("lost the connection; reconnecting", "cause", err)
			delays.Reset()
		case s.playerID == "" && status != wsproto.CloseRestart:
			return err
		}
		sleep(s.ctx, delays.NextBackOff())
		if s.ctx.Err() != nil {
			return nil
		}
	}
}

// serve runs one socket until it fails.
func (s *Session) serve(l *link) error {
	conn, err := s.dial()
	if err != nil {
		return err
	}
	conn.SetReadLimit(maxFrameBytes)
	// Ping first: the pong gives the server's time, which is needed to convert the
	// first deadline.
	l.ping()
	l.send(wsproto.Request{Type: wsproto.TypeHello})

	ctx, drop := context.WithCancelCause(s.ctx)
	context.AfterFunc(ctx, func() { _ = conn.CloseNow() }) // interrupts any read or write
	var helpers sync.WaitGroup
	helpers.Go(func() { drop(s.keepPinging(ctx, l)) })
	helpers.Go(func() { s.keepWriting(ctx, conn, l) })
	drop(s.keepReading(conn, l))
	helpers.Wait()

	s.mu.Lock()
	defer s.mu.Unlock()
	s.link = nil
	return context.Cause(ctx)
}

func (s *Session) dial() (*websocket.Conn, error) {
	ctx, cancel := context.WithTimeout(s.ctx, 2*s.bot.Heartbeat)
	defer cancel()
	path := "/ws"
	if s.bot.OmitViews {
		path += "?views=false"
	}
	//nolint:bodyclose // the library owns it
	conn, _, err := websocket.Dial(ctx, s.client.url(path), &websocket.DialOptions{HTTPClient: s.client.HTTP, HTTPHeader: s.client.header()})
	if err != nil {
		return nil, fmt.Errorf("opening a socket: %w", err)
	}
	return conn, nil
}

func (s *Session) keepReading(conn *websocket.Conn, l *link) error {
	for {
		_, frame, err := conn.Read(context.Background())
		if err != nil {
			return err
		}
		if err := s.receive(l, frame); err != nil {
			return err
		}
	}
}

// keepWriting sends the outbox until ctx ends or a write fails. It does not report
// the failure: the reader fails too, and may have the server's reason for closing.
func (s *Session) keepWriting(ctx context.Context, conn *websocket.Conn, l *link) {
	for {
		select {
		case <-l.filled:
		case <-ctx.Done():
			return
		}
		s.mu.Lock()
		requests := l.outbox
		l.outbox = nil
		s.mu.Unlock()
		for _, request := range requests {
			frame, _ := json.Marshal(request) // cannot fail: the only raw JSON in it came from Marshal
			if err := conn.Write(context.Background(), websocket.MessageText, frame); err != nil {
				return
			}
		}
	}
}

// keepPinging returns errStalled if a ping goes unanswered for one heartbeat. That
// bounds every read and write, since serve then closes the connection. It waits for
// a pong and not just any frame, because a connection can stall in one direction
// only.
func (s *Session) keepPinging(ctx context.Context, l *link) error {
	for sleep(ctx, s.bot.Heartbeat) {
		s.mu.Lock()
		answered := l.pinged.IsZero()
		l.ping()
		s.mu.Unlock()
		if !answered {
			return errStalled
		}
	}
	return nil
}
