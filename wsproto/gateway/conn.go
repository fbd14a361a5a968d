package gateway

import (
	"bytes"
	"context"
	"io"
	"iter"
	"slices"
	"sync"

	"github.com/coder/websocket"
	"golang.org/x/time/rate"

	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/internal/service/access"
	"github.com/parlor/parlor/internal/service/decode"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

const (
	// An oversized frame is skipped and answered. One this many times the limit is
	// not worth reading, and ends the socket.
	hopelessFactor = 256
	// maxEchoBytes keeps an error frame small, whatever ids the request made up.
	maxEchoBytes = 128
)

// conn is one socket. Its goroutine reads and handles frames; see outbox for writing.
type conn struct {
	gateway *Gateway
	// These are empty for a spectator. An idle socket keeps no more of its caller.
	playerID, playerName string

	wantLegal bool
	frameRate *rate.Limiter // nil if limits are off
	queued    bool          // it has asked for a ticket
	playing   bool          // it has sent a command, so more will follow soon

	ws      *websocket.Conn
	wire    wire
	out     outbox
	silence silence

	mu    sync.Mutex
	feeds []*room.Feed // its subscriptions
	// heldAssignments is not nil while room_assigned frames are held back. See holdAssignments.
	heldAssignments []wsproto.RoomAssigned
}

func newConn(g *Gateway, caller access.Caller, wantLegal bool) *conn {
	c := &conn{gateway: g, playerID: caller.Player.ID, playerName: caller.Player.Name, wantLegal: wantLegal}
	if perSec := g.limits.FramesPerSec; caller.Limited {
		c.frameRate = rate.NewLimiter(rate.Limit(perSec), perSec)
	}
	return c
}

// run reads until the socket closes, and then calls done.
func (c *conn) run(done func()) {
	for {
		kind, reader, err := c.ws.Reader(context.Background())
		if err == nil {
			c.heard()
			err = c.receive(kind, reader)
		}
		if err != nil {
			c.cleanUp()
			done()
			return
		}
		if !c.playing {
			// Handling a frame grows a stack to more than all the rest of an idle socket.
			go c.run(done)
			return
		}
	}
}

// receive handles one frame. It fails only if the socket has.
func (c *conn) receive(kind websocket.MessageType, reader io.Reader) error {
	limits := &c.gateway.limits
	frame := borrowBuffer()
	defer buffers.Put(frame)
	size, whole, err := readFrame(frame, reader, int64(limits.MessageBytes))
	if err != nil {
		return err
	}
	if !whole {
		c.fail(wsproto.Errorf(wsproto.CodeTooLarge, "the frame has over %d bytes, and the limit is %d", size, limits.MessageBytes), nil)
		c.close(websocket.StatusMessageTooBig, wsproto.CodeTooLarge)
		_, err := io.Copy(io.Discard, reader) // closing has set a deadline
		return err
	}
	if c.out.isClosing() {
		return nil
	}
	var request wsproto.Request
	switch {
	case size > int64(limits.MessageBytes):
		err = wsproto.Errorf(wsproto.CodeTooLarge, "the frame has %d bytes, and the limit is %d", size, limits.MessageBytes)
	case kind != websocket.MessageText:
		err = wsproto.Errorf(wsproto.CodeMalformed, "frames must be text, not binary")
	default:
		var plain bool
		if request, plain = decodePlain(frame.Bytes(), limits.JSONDepth); !plain {
			request = wsproto.Request{}
			err = decode.Object(frame.Bytes(), &request, limits.JSONDepth)
		}
	}
	if c.frameRate != nil && !c.frameRate.Allow() {
		err = wsproto.Errorf(wsproto.CodeFrameRateLimit, "the frame was ignored: the limit is %d a second", limits.FramesPerSec)
	}
	if c.playing = c.playing || verbs[request.Type] != ""; err == nil {
		err = c.handle(&request)
	}
	if err != nil {
		c.fail(err, &request)
	}
	return nil
}

// readFrame keeps little more than limit bytes of a frame, and skips the rest
// unless it is hopeless. It returns how much it read, and whether that was all.
func readFrame(into *bytes.Buffer, frame io.Reader, limit int64) (size int64, whole bool, err error) {
	size, err = into.ReadFrom(io.LimitReader(frame, limit+1))
	if err != nil || size <= limit {
		return size, true, err
	}
	skipped, err := io.Copy(io.Discard, io.LimitReader(frame, hopelessFactor*limit))
	return size + skipped, skipped < hopelessFactor*limit, err
}

// fail answers with an error frame. The request, which may be nil, lends its ids.
func (c *conn) fail(err error, request *wsproto.Request) { c.send(c.errorFrame(err, request)) }

func (c *conn) errorFrame(err error, request *wsproto.Request) wsproto.ErrorFrame {
	frame := wsproto.ErrorFrame{Type: wsproto.TypeError, Error: *c.gateway.services.Refusal(err)}
	if request != nil {
		frame.RoomID, frame.GameID, frame.ActionID = echo(request.RoomID), echo(request.GameID), echo(request.ActionID)
	}
	return frame
}

func echo(id string) string {
	if len(id) > maxEchoBytes {
		return ""
	}
	return id
}

// end closes the socket for a cause, which it is told first unless the close code
// says it all.
func (c *conn) end(cause error) {
	refusal := c.gateway.services.Refusal(cause)
	code := closeCodeFor(refusal)
	if code != wsproto.CloseRestart {
		c.fail(refusal, nil)
	}
	c.close(code, refusal.Code)
}

func (c *conn) cleanUp() {
	c.silence.stop()
	c.gateway.assignments.forget(c)
	c.gateway.lobby.forget(c)
	if c.queued {
		c.gateway.services.Queue.Release(c)
	}
	c.mu.Lock()
	feeds := slices.Clone(c.feeds)
	c.mu.Unlock()
	for _, feed := range feeds {
		feed.Unsubscribe(c)
	}
	c.out.discard()
	_ = c.ws.CloseNow() // it may be closed already
}

// Subscribed implements [room.Subscriber].
func (c *conn) Subscribed(feed *room.Feed, snapshot wsproto.Snapshot, backlog iter.Seq[wsproto.Event]) {
	if snapshot.State.Status != wsproto.StatusFinished {
		c.mu.Lock()
		if !slices.Contains(c.feeds, feed) {
			c.feeds = append(c.feeds, feed)
		}
		c.mu.Unlock()
	}
	c.sendCatchUp(catchUp{&snapshot, backlog})
}

// Deliver implements [room.Subscriber].
func (c *conn) Deliver(feed *room.Feed, delivery roomlog.Delivery) {
	if delivery.Err != nil {
		// A client that knows nothing of this error still rejoins after this close code,
		// and then gets the room as it really is.
		c.fail(delivery.Err, &wsproto.Request{RoomID: feed.Header().ID})
		c.close(wsproto.CloseRestart, wsproto.CodeOf(delivery.Err))
	} else {
		c.enqueue(outgoing{frames: delivery.Frames})
	}
	if delivery.Last {
		c.forgetFeed(func(other *room.Feed) bool { return other == feed })
	}
}

// forgetFeed returns the subscription that matched, or nil.
func (c *conn) forgetFeed(matches func(*room.Feed) bool) (feed *room.Feed) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if i := slices.IndexFunc(c.feeds, matches); i >= 0 {
		feed = c.feeds[i]
		c.feeds = slices.Delete(c.feeds, i, i+1)
	}
	return feed
}
