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
	// A healthy client can exceed the limit on unsent bytes for a moment, when many
	// of its rooms move at once. It has burstGrace to get back under the limit. At
	// burstFactor times the limit it is dropped at once.
	burstGrace  = time.Second
	burstFactor = 16
	// deferredCost is what an item that is not yet encoded, such as a catch-up of any
	// length, counts towards the unsent bytes. Without it a client could queue any
	// number of them.
	deferredCost = 1 << 10
	// maxCopiedBytes is the size at which an item of copied frames takes no more.
	maxCopiedBytes = 8 << 10
	// A borrowed buffer can be far larger than its frames, and only they count as unsent.
	// One that takes no more frames may have maxSlackFactor times their size, and none
	// above maxPooledBytes is reused.
	maxSlackFactor = 4
	maxPooledBytes = 64 << 10
	// maxKeptItems is the capacity of the largest queue that an idle socket keeps for reuse.
	maxKeptItems = 4

	// A closing socket has closeGrace to read what is left. One that is dropped for
	// being slow has slowCloseGrace, because it must get through all that was already
	// written to reach the close frame that says why.
	closeGrace     = 1500 * time.Millisecond
	slowCloseGrace = 30 * time.Second
)

// outbox queues what a socket has yet to be sent. Adding to it never blocks, so a
// room never waits for a socket. The gateway's worker pool writes it out.
type outbox struct {
	unsent atomic.Int64

	mu       sync.Mutex
	queue    []outgoing
	draining bool
	overdue  *time.Timer // runs while unsent is over the limit
	closing  *websocket.CloseError
}

// outgoing is one item of an outbox. Exactly one field is set.
type outgoing struct {
	// shared are the payloads of frames that other sockets get too.
	shared [][]byte
	// copied holds whole frames for this socket alone. It is borrowed from copyBuffers.
	copied *bytes.Buffer
	// write writes its own frames when the outbox reaches it.
	write func() error
}

func (o outgoing) cost() (cost int64) {
	switch {
	case o.write != nil:
		return deferredCost
	case o.copied != nil:
		return int64(o.copied.Len())
	}
	for _, frame := range o.shared {
		cost += int64(len(frame))
	}
	return cost
}

// copyBuffers holds empty buffers. They are kept apart from the wire's, which are far
// larger, because thousands of sockets may each have one at once.
var copyBuffers = sync.Pool{New: func() any { return new(bytes.Buffer) }}

func releaseCopyBuffer(buffer *bytes.Buffer) {
	if buffer.Cap() <= maxPooledBytes {
		buffer.Reset()
		copyBuffers.Put(buffer)
	}
}

// send queues one of the protocol's frames.
func (c *conn) send(frame any) {
	data, err := json.Marshal(frame)
	if err != nil {
		c.fail(err, nil)
		return
	}
	c.sendCopies(data)
}

// sendCopies queues a text frame for each payload. The caller may then reuse the payloads.
func (c *conn) sendCopies(payloads ...[]byte) {
	c.out.mu.Lock()
	defer c.out.mu.Unlock()
	if c.out.closing != nil {
		return
	}
	copied := c.out.spaceForCopies()
	before := copied.Len()
	for _, payload := range payloads {
		encodeFrame(copied, textFrame, payload)
	}
	c.added(int64(copied.Len() - before))
}

// spaceForCopies returns the buffer at the end of the queue, and first adds one if need
// be. The outbox's lock must be held.
func (o *outbox) spaceForCopies() *bytes.Buffer {
	if len(o.queue) > 0 {
		last := o.queue[len(o.queue)-1].copied
		if last != nil && last.Len() < maxCopiedBytes {
			return last
		}
	}
	copied := copyBuffers.Get().(*bytes.Buffer)
	o.push(outgoing{copied: copied})
	return copied
}

// push appends items to the queue. The item before them can then grow no more, so it gives
// up a buffer that is mostly empty. The outbox's lock must be held.
func (o *outbox) push(items ...outgoing) {
	if len(o.queue) > 0 {
		last := &o.queue[len(o.queue)-1]
		if roomy := last.copied; roomy != nil && roomy.Cap() > maxSlackFactor*roomy.Len() {
			last.copied = bytes.NewBuffer(bytes.Clone(roomy.Bytes()))
			releaseCopyBuffer(roomy)
		}
	}
	o.queue = append(o.queue, items...)
}

// sendControl queues a ping or a pong like any other frame. The library's own pings
// and pongs fail after five seconds behind a blocked write, which would drop a
// socket that is only slow.
func (c *conn) sendControl(kind byte, payload []byte) {
	payload = bytes.Clone(payload) // the library reuses the buffer of a ping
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
	out.push(items...)
	c.added(cost)
}

// added counts what has been queued towards the limit on unsent bytes, and has it
// written. The outbox's lock must be held.
func (c *conn) added(cost int64) {
	out := &c.out
	unsent, limit := out.unsent.Add(cost), int64(c.gateway.limits.UnsentBytes)
	switch {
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
	c.out.overdue = nil
	if c.out.unsent.Load() > int64(c.gateway.limits.UnsentBytes) && c.out.closing == nil {
		c.dropSlow()
	}
}

// sent subtracts written bytes from the unsent count. If that brings it back under
// the limit, it cancels the timer that would drop the socket.
func (c *conn) sent(cost int64) {
	out, limit := &c.out, int64(c.gateway.limits.UnsentBytes)
	left := out.unsent.Add(-cost)
	if left > limit || left+cost <= limit {
		return
	}
	out.mu.Lock()
	defer out.mu.Unlock()
	if out.overdue == nil || out.unsent.Load() > limit {
		return
	}
	stopped := out.overdue.Stop()
	if stopped { // otherwise checkOverdue is about to run, and clears it
		out.overdue = nil
	}
}

// dropSlow discards the queue and closes a socket that does not keep up. The
// outbox's lock must be held.
func (c *conn) dropSlow() {
	// On another goroutine, since the caller holds this lock and perhaps a feed's.
	go c.gateway.services.Metrics.SocketDropped("slow")
	c.out.queue = nil
	c.beginClose(wsproto.CloseTryLater, "too many unsent bytes; reconnect with sinceSeq", slowCloseGrace)
}

// close sends what is queued and then a close frame. It does not block.
func (c *conn) close(code websocket.StatusCode, reason string) {
	c.out.mu.Lock()
	defer c.out.mu.Unlock()
	c.beginClose(code, reason, closeGrace)
}

// beginClose stops the outbox from taking more, and sets a deadline on the
// connection. A second call only moves the deadline. The outbox's lock must be
// held.
func (c *conn) beginClose(code websocket.StatusCode, reason string, grace time.Duration) {
	_ = c.wire.SetDeadline(time.Now().Add(grace)) // fails only if already closed
	if c.out.closing == nil {
		c.out.closing = &websocket.CloseError{Code: code, Reason: reason}
		c.startDraining()
	}
}

// startDraining hands the socket to a worker, unless one has it. The outbox's lock
// must be held.
func (c *conn) startDraining() {
	if !c.out.draining {
		c.out.draining = true
		c.gateway.writers.Add(c)
	}
}

// drain writes the outbox until it is empty, and then the close frame if one is
// due. Its writes have no deadline of their own: enqueue and checkSilence close a
// socket that stops reading, and closing sets one.
func (c *conn) drain() {
	var written []outgoing
	for {
		batch, closing := c.out.take(written)
		if len(batch) > 0 {
			if err := c.write(batch); err != nil {
				_ = c.ws.CloseNow() // the reader notices, and cleans up
				return
			}
			written = batch
			continue
		}
		if closing != nil {
			_ = c.ws.Close(closing.Code, closing.Reason) // the peer may be gone
		}
		return
	}
}

// take empties the queue and returns its items. If there are none and the socket is
// not closing, it marks the outbox as idle, so that the next item starts a new
// drain. It reuses the memory of the batch that was written before, which may be nil.
func (o *outbox) take(written []outgoing) ([]outgoing, *websocket.CloseError) {
	o.mu.Lock()
	defer o.mu.Unlock()
	batch := o.queue
	o.queue = nil
	if cap(written) <= maxKeptItems {
		o.queue = written[:0]
	}
	o.draining = len(batch) > 0 || o.closing != nil
	return batch, o.closing
}

func (c *conn) write(batch []outgoing) error {
	c.wire.hold()
	var err error
	for i := 0; i < len(batch) && err == nil; i++ {
		cost := batch[i].cost()
		err = c.writeItem(batch[i])
		c.sent(cost)
		batch[i] = outgoing{}
	}
	if flushErr := c.wire.flush(); err == nil {
		err = flushErr
	}
	return err
}

func (c *conn) writeItem(item outgoing) error {
	switch {
	case item.write != nil:
		return item.write()
	case item.copied != nil:
		err := c.wire.addEncoded(item.copied.Bytes())
		releaseCopyBuffer(item.copied)
		return err
	default:
		return c.wire.addFrames(textFrame, item.shared...)
	}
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
