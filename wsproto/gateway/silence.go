package gateway

import (
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/coder/websocket"

	"github.com/parlor/parlor/room"
)

// checksPerSilence is how many times a socket is checked within the longest silence
// that is allowed.
const checksPerSilence = 3

// silence detects a peer that has vanished or stopped reading. A quiet socket is
// pinged, and closed if it stays quiet. So is one that accepts no bytes for as
// long.
type silence struct {
	opened time.Time
	// heardAfter is the time from opened to the last frame, ping or pong.
	heardAfter atomic.Int64
	// write is the wire's write count at the last check, and writeSeen is when a check
	// first saw that count. Only checkSilence uses them.
	write     uint64
	writeSeen time.Time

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
	blocked := c.sampleBlockedWrite()
	switch {
	case quiet < allowed && blocked < allowed:
	case c.onTheClock():
		// A bot that thinks inside its read loop neither reads nor answers pings. The
		// turn's deadline bounds that.
	case quiet >= allowed:
		c.gateway.services.Metrics.SocketDropped("silent")
		c.close(websocket.StatusGoingAway, "no frame or pong for "+allowed.String())
		return
	default:
		c.dropBlocked()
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

// sampleBlockedWrite returns how long checks have seen one and the same write under
// way. Sampling spares every write a reading of the clock.
func (c *conn) sampleBlockedWrite() time.Duration {
	s, count := &c.silence, c.wire.writes.Load()
	isWriting := count%2 == 1
	if !isWriting || count != s.write {
		s.write, s.writeSeen = count, time.Now()
	}
	return time.Since(s.writeSeen)
}

// dropBlocked closes a socket that keeps sending but has stopped reading. Its unsent
// bytes may never reach their limit, and its write would then block for ever.
func (c *conn) dropBlocked() {
	c.out.mu.Lock()
	defer c.out.mu.Unlock()
	if c.out.closing == nil {
		c.dropSlow()
	}
}

// onTheClock reports whether the socket's player has yet to act in any room.
func (c *conn) onTheClock() bool {
	return slices.ContainsFunc(c.rooms(), func(feed *room.Feed) bool {
		return feed.State().OnTurn(feed.SeatOf(c.playerID))
	})
}

func (s *silence) stop() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.timer.Stop()
	s.timer = nil
}
