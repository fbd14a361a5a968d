package httpx

import (
	"bytes"
	"context"
	"net/http"
	"sync"
	"time"

	"github.com/parlor/parlor/internal/service/access"
)

const (
	heartbeatInterval = 15 * time.Second
	// endGrace is how long a blocked write may hold up a stream that has to end.
	endGrace = time.Second
	// flushAbove keeps a long catch-up from being held in memory whole.
	flushAbove = 64 << 10
)

// Stream is a response of server-sent events. It counts as a socket: it ends when
// its player's key is voided or the server stops, and when it is not being read.
type Stream struct {
	ctx     context.Context
	end     context.CancelCauseFunc
	release func()
	beating chan struct{}

	mu      sync.Mutex
	w       http.ResponseWriter
	control *http.ResponseController
	pending bytes.Buffer
}

// OpenStream answers the request with a stream, which the caller must close. With
// an error, nothing has been written.
func OpenStream(w http.ResponseWriter, r *http.Request, gate *access.Gate, caller access.Caller) (*Stream, error) {
	s := &Stream{w: w, control: http.NewResponseController(w), beating: make(chan struct{})}
	s.ctx, s.end = context.WithCancelCause(r.Context())
	var err error
	s.release, err = gate.OpenSession(r.Context(), caller, func(cause error) {
		s.end(cause)
		_ = s.control.SetWriteDeadline(time.Now().Add(endGrace))
	})
	if err != nil {
		s.end(err)
		return nil, err
	}
	header := w.Header()
	header.Set("Content-Type", "text/event-stream; charset=utf-8")
	header.Set("Cache-Control", "no-cache, no-transform")
	header.Set("X-Accel-Buffering", "no")
	s.Flush()
	if r.Method == http.MethodHead {
		s.end(nil)
	}
	go s.beat()
	return s, nil
}

// Context ends when the stream has to, also after a failed write.
func (s *Stream) Context() context.Context { return s.ctx }

// Send adds an event, for the next [Stream.Flush]. The id may be empty. None of
// the three may hold a line break, as compact JSON does not.
func (s *Stream) Send(id, name string, data []byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if id != "" {
		s.pending.WriteString("id: " + id + "\n")
	}
	s.pending.WriteString("event: " + name + "\ndata: ")
	s.pending.Write(data)
	s.pending.WriteString("\n\n")
	if s.pending.Len() > flushAbove {
		s.flush()
	}
}

// Flush sends what has been added.
func (s *Stream) Flush() {
	if s.ctx.Err() != nil {
		return // without waiting for a heartbeat that is stuck
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.flush()
}

func (s *Stream) flush() {
	defer s.pending.Reset()
	// The deadline is set before the context is checked. In the other order, it could
	// replace the shorter deadline of a stream that was ended in between.
	_ = s.control.SetWriteDeadline(time.Now().Add(ioTimeout)) // not every writer has deadlines
	if s.ctx.Err() != nil {
		_ = s.control.SetWriteDeadline(time.Now().Add(endGrace))
		return
	}
	_, err := s.w.Write(s.pending.Bytes())
	if err == nil {
		err = s.control.Flush()
	}
	if err != nil {
		s.end(err)
		return
	}
	_ = s.control.SetWriteDeadline(time.Time{}) // in HTTP/2 it would end even an idle stream
}

// beat keeps proxies from taking a quiet stream for a dead one.
func (s *Stream) beat() {
	defer close(s.beating)
	ticker := time.NewTicker(heartbeatInterval)
	defer ticker.Stop()
	for {
		select {
		case <-s.ctx.Done():
			return
		case <-ticker.C:
			s.mu.Lock()
			s.pending.WriteString(": heartbeat\n\n")
			s.flush()
			s.mu.Unlock()
		}
	}
}

// Close sends what is left and ends the stream.
func (s *Stream) Close() {
	s.Flush()
	s.end(nil)
	<-s.beating
	s.release()
}
