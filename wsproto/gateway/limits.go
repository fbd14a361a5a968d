package gateway

import (
	"context"
	"time"

	"github.com/parlor/parlor/internal/service/ratelimit"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

const (
	// hubTimeout bounds one request to the hub. The store bounds each query, but a
	// request may take many.
	hubTimeout = 20 * time.Second
	// maxReadDelay is how long paceRead delays a request before it refuses it.
	maxReadDelay = 5 * time.Second
	// shortCatchUp is how many events of a live room cost too little to count as a read.
	shortCatchUp = 100
)

var errHubTimeout = wsproto.Errorf(wsproto.CodeStorageUnavailable, "the room could not be read in %v; try again", hubTimeout)

func hubContext() (context.Context, context.CancelFunc) {
	return context.WithTimeoutCause(context.Background(), hubTimeout, errHubTimeout)
}

// paceRead counts a request that costs far more than its frame, such as hello. All
// sockets of a player, or of a spectator's address, share one allowance a second.
//
// Beyond it the socket's reader waits, which slows only that socket. Refusing at once
// would fail a bot that reconnects and rejoins all its rooms together.
func (c *conn) paceRead() error {
	if c.limitKey == "" {
		return nil
	}
	giveUp := time.Now().Add(maxReadDelay)
	for {
		wait := c.gateway.reads.Take(c.limitKey)
		if wait == 0 {
			return nil
		}
		if time.Until(giveUp) < wait || c.out.isClosing() {
			return ratelimit.Refusal(wait, wsproto.CodeRateLimited,
				"the limit is %d a second of costly frames, such as hello, queue, faults and catch-ups", c.gateway.limits.RequestsPerSec)
		}
		<-time.After(wait)
	}
}

// paceArchiveRead calls paceRead unless the room is live. A room that has finished, or does
// not exist, is looked for in the database, even for a request that is then refused.
func (c *conn) paceArchiveRead(roomID string) error {
	if c.limitKey == "" || c.gateway.services.Hub.IsLive(roomID) {
		return nil
	}
	return c.paceRead()
}

// paceLookup is paceArchiveRead for a frame that reads its room. In a cluster even a live
// room is compared with the database first, so there every such frame counts.
func (c *conn) paceLookup(roomID string) error {
	if c.gateway.services.Bus != nil {
		return c.paceRead()
	}
	return c.paceArchiveRead(roomID)
}

// paceCatchUp calls paceRead if more than shortCatchUp events of a live room follow since.
// A request for a finished room has been counted by paceArchiveRead.
func (c *conn) paceCatchUp(feed *room.Feed, since *int) error {
	if c.limitKey == "" || since == nil || feed.Status() == wsproto.StatusFinished {
		return nil
	}
	if feed.State().Sequence-*since > shortCatchUp {
		return c.paceRead()
	}
	return nil
}

// paceControlFrame counts a ping or a pong towards the socket's frame rate. Beyond it
// the reader waits, for at most a second. It does not ignore the frame, since a client
// drops a connection whose ping goes unanswered.
func (c *conn) paceControlFrame() {
	if c.frameRate != nil {
		_ = c.frameRate.Wait(context.Background()) // fails only if the context ends
	}
}

func (c *conn) onPing(payload []byte) {
	c.heard()
	c.paceControlFrame()
	c.sendControl(pongFrame, payload)
}

func (c *conn) onPong() {
	c.heard()
	c.paceControlFrame()
}
