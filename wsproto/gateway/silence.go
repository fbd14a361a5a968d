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

// checksPerSilence is how often a socket is looked at within the silence allowed.
const checksPerSilence = 3

// silence finds sockets whose peer has vanished. A quiet one is pinged; one that
// stays quiet is closed.
type silence struct {
	// quietChecks counts the checks since the last frame or pong. Counting, rather
	// than reading the time, keeps the cost off the path of a move.
	quietChecks atomic.Int32

	mu    sync.Mutex
	timer *time.Timer // nil once stopped
}

func (c *conn) heard() { c.silence.quietChecks.Store(0) }

func (c *conn) checkInterval() time.Duration { return c.gateway.limits.Silence / checksPerSilence }

func (c *conn) watchSilence() {
	c.silence.mu.Lock()
	defer c.silence.mu.Unlock()
	c.silence.timer = time.AfterFunc(c.checkInterval(), c.checkSilence)
}

func (c *conn) checkSilence() {
	quiet := c.silence.quietChecks.Add(1)
	// A bot that thinks inside its read loop answers no ping.
	if quiet > checksPerSilence && !c.onTheClock() {
		c.gateway.services.Metrics.SocketDropped("silent")
		c.close(websocket.StatusGoingAway, "no frame or pong for "+c.gateway.limits.Silence.String())
		return
	}
	c.silence.mu.Lock()
	if c.silence.timer != nil {
		c.silence.timer.Reset(c.checkInterval())
	}
	c.silence.mu.Unlock()

	// The library closes a socket whose ping waits long behind a blocked write.
	if busy, _ := c.out.state(); quiet > 1 && !busy {
		ctx, cancel := context.WithTimeout(context.Background(), c.checkInterval())
		defer cancel()
		_ = c.ws.Ping(ctx) // the pong, if it comes, calls heard
	}
}

func (c *conn) onTheClock() bool {
	id := c.caller.Player.ID
	return slices.ContainsFunc(c.gateway.services.Hub.RoomsOf(id), func(feed *room.Feed) bool {
		return feed.State().OnTurn(feed.SeatOf(id))
	})
}

func (s *silence) stop() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.timer.Stop()
	s.timer = nil
}
