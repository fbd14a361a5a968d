package gateway

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/coder/websocket"

	"github.com/parlor/parlor/room"
)

// checksPerSilence is how often a quiet socket is looked at within the silence allowed.
const checksPerSilence = 3

// silence finds sockets whose peer has vanished. A quiet one is pinged; one that
// stays quiet is closed.
type silence struct {
	opened time.Time
	// heardAfter is the time from then to the last frame or pong.
	heardAfter atomic.Int64

	mu    sync.Mutex
	timer *time.Timer // nil once stopped
}

func (c *conn) heard() { c.silence.heardAfter.Store(int64(time.Since(c.silence.opened))) }

func (c *conn) checkInterval() time.Duration {
	return max(c.gateway.limits.Silence/checksPerSilence, time.Millisecond)
}

func (c *conn) watchSilence() {
	c.silence.mu.Lock()
	defer c.silence.mu.Unlock()
	c.silence.opened = time.Now()
	c.silence.timer = time.AfterFunc(c.checkInterval(), c.checkSilence)
}

func (c *conn) checkSilence() {
	s, allowed, interval := &c.silence, c.gateway.limits.Silence, c.checkInterval()
	heardAfter := time.Duration(s.heardAfter.Load())
	quiet := time.Since(s.opened) - heardAfter
	// A bot that thinks inside its read loop answers no ping.
	if quiet >= allowed && !c.onTheClock() {
		c.gateway.services.Metrics.SocketDropped("silent")
		c.close(websocket.StatusGoingAway, "no frame or pong for "+allowed.String())
		return
	}
	if quiet >= interval {
		c.sendControl(pingFrame, nil)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.timer != nil {
		s.timer.Reset(interval - quiet%interval)
	}
}

func (c *conn) onTheClock() bool {
	id := c.playerID
	return slices.ContainsFunc(c.gateway.services.Hub.RoomsOf(context.Background(), id), func(feed *room.Feed) bool {
		return feed.State().OnTurn(feed.SeatOf(id))
	})
}

func (s *silence) stop() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.timer.Stop()
	s.timer = nil
}
