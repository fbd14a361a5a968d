package gateway

import (
	"bytes"
	"encoding/json"
	"sync"
	"sync/atomic"
	"time"

	"github.com/coder/websocket"

	"github.com/parlor/parlor/wsproto"
)

const (
	// A healthy reader can be over the limit of unsent bytes for a moment, when
	// many rooms move at once. It has burstGrace to get back under it, unless it
	// is burstFactor times over.
	burstGrace  = time.Second
	burstFactor = 16
	// flatCost is charged for what is not a ready frame, such as a catch-up of any
	// length, so that a client cannot queue them without bound.
	flatCost = 1 << 10

	// A closing socket has this long to take what was already written. A slow one
	// gets longer, since only the close frame can tell it why it was dropped.
	closeGrace     = 1500 * time.Millisecond
	slowCloseGrace = 30 * time.Second
)

// outbox is what a socket has yet to be sent. Adding to it never blocks. The
// gateway's crew writes it out.
type outbox struct {
	unsent atomic.Int64

	mu       sync.Mutex
	queue    []outgoing
	draining bool
	overdue  *time.Timer // runs while unsent is over the limit
	closing  *websocket.CloseError
}

// outgoing is ready frames, or else a function that writes when its turn comes.
type outgoing struct {
	frames [][]byte
	write  func() error
}

func (o outgoing) cost() (cost int64) {
	if o.write != nil {
		return flatCost
	}
	for _, frame := range o.frames {
		cost += int64(len(frame))
	}
	return cost
}

// send queues one of the protocol's frames.
func (c *conn) send(frame any) {
	data, err := json.Marshal(frame)
	if err != nil {
		c.fail(err, nil)
		return
	}
	c.enqueue(outgoing{frames: [][]byte{data}})
}

// sendControl queues a ping or a pong. The library would give its own five
// seconds to get past a blocked write, and then drop a socket that is only slow.
func (c *conn) sendControl(kind byte, payload []byte) {
	payload = bytes.Clone(payload)
	c.enqueue(outgoing{write: func() error { return c.wire.addFrames(kind, payload) }})
}

func (c *conn) enqueue(items ...outgoing) {
	out := &c.out
	out.mu.Lock()
	defer out.mu.Unlock()
	if out.closing != nil {
		return
	}
	var cost int64
	for _, item := range items {
		cost += item.cost()
	}
	out.queue = append(out.queue, items...)
	switch unsent, limit := out.unsent.Add(cost), int64(c.gateway.limits.UnsentBytes); {
	case unsent > burstFactor*limit:
		c.dropSlow()
	case unsent > limit && out.overdue == nil:
		out.overdue = time.AfterFunc(burstGrace, c.checkOverdue)
	}
	c.startDraining()
}

func (c *conn) checkOverdue() {
	c.out.mu.Lock()
	defer c.out.mu.Unlock()
	if c.out.overdue = nil; c.out.unsent.Load() > int64(c.gateway.limits.UnsentBytes) && c.out.closing == nil {
		c.dropSlow()
	}
}

// sent takes written bytes off the count. Getting back under the limit ends a burst.
func (c *conn) sent(cost int64) {
	out, limit := &c.out, int64(c.gateway.limits.UnsentBytes)
	if left := out.unsent.Add(-cost); left > limit || left+cost <= limit {
		return
	}
	out.mu.Lock()
	defer out.mu.Unlock()
	if out.overdue != nil && out.unsent.Load() <= limit && out.overdue.Stop() {
		out.overdue = nil
	}
}

// dropSlow needs the outbox's lock.
func (c *conn) dropSlow() {
	c.gateway.services.Metrics.SocketDropped("slow")
	c.out.queue = nil
	c.beginClose(wsproto.CloseTryLater, "too many unsent bytes; reconnect with sinceSeq", slowCloseGrace)
}

// close sends what is queued and then a close frame. It does not block.
func (c *conn) close(code websocket.StatusCode, reason string) {
	c.out.mu.Lock()
	defer c.out.mu.Unlock()
	c.beginClose(code, reason, closeGrace)
}

// beginClose needs the outbox's lock. A second call changes only the grace.
func (c *conn) beginClose(code websocket.StatusCode, reason string, grace time.Duration) {
	_ = c.wire.SetDeadline(time.Now().Add(grace)) // fails only if already closed
	if c.out.closing == nil {
		c.out.closing = &websocket.CloseError{Code: code, Reason: reason}
		c.startDraining()
	}
}

// startDraining needs the outbox's lock.
func (c *conn) startDraining() {
	if !c.out.draining {
		c.out.draining = true
		c.gateway.writers.Add(c)
	}
}

// drain has no deadline: a socket that takes nothing is ended by its unsent bytes
// or by its silence.
func (c *conn) drain() {
	for {
		batch, closing := c.out.take()
		if len(batch) > 0 {
			if err := c.write(batch); err != nil {
				_ = c.ws.CloseNow() // the reader notices, and cleans up
				return
			}
			continue
		}
		if closing != nil {
			_ = c.ws.Close(closing.Code, closing.Reason) // the peer may be gone
		}
		return
	}
}

// take returns what is queued. If nothing is, the drain is over.
func (o *outbox) take() ([]outgoing, *websocket.CloseError) {
	o.mu.Lock()
	defer o.mu.Unlock()
	batch := o.queue
	o.queue = nil
	o.draining = len(batch) > 0 || o.closing != nil
	return batch, o.closing
}

func (c *conn) write(batch []outgoing) error {
	c.wire.hold()
	var err error
	for i := 0; i < len(batch) && err == nil; i++ {
		if item := batch[i]; item.write != nil {
			err = item.write()
		} else {
			err = c.wire.addFrames(textFrame, item.frames...)
		}
		c.sent(batch[i].cost())
		batch[i] = outgoing{}
	}
	if flushErr := c.wire.flush(); err == nil {
		err = flushErr
	}
	return err
}

func (c *conn) writeFrame(frame []byte) error { return c.wire.addFrames(textFrame, frame) }

func (o *outbox) isClosing() bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.closing != nil
}

// discard frees the outbox of a socket that has closed.
func (o *outbox) discard() {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.queue, o.draining = nil, true
	if o.closing == nil {
		o.closing = &websocket.CloseError{Code: websocket.StatusGoingAway}
	}
	if o.overdue != nil {
		o.overdue.Stop()
	}
}
