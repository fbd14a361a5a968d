package gateway

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"iter"
	"net/url"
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
	// An oversized frame is skipped and answered with an error. One that is
	// maxSkipFactor times the limit is not read to its end, and closes the socket.
	maxSkipFactor = 256
	// maxEchoBytes is the longest id that an error frame repeats from its request. It
	// keeps the frame small whatever the client sent.
	maxEchoBytes = 128
)

// conn is one socket. One goroutine reads and handles its frames. Writes go through
// its outbox, which the gateway's worker pool drains.
type conn struct {
	gateway *Gateway
	// These are empty for a spectator. The rest of the access.Caller is not kept, so
	// that an idle socket takes little memory.
	playerID, playerName string

	wantLegal bool
	omitViews bool
	frameRate *rate.Limiter // nil if limits are off
	limitKey  string        // the player or address that its reads count towards; empty if limits are off
	queued    bool          // it has joined a queue
	playing   bool          // it has sent a command, so it is unlikely to be idle
	// stopAttending is set once it listens for new rooms.
	stopAttending func()

	ws      *websocket.Conn
	wire    wire
	out     outbox
	silence silence

	mu    sync.Mutex
	feeds []*room.Feed // its subscriptions
	// heldAssignments is not nil while room_assigned frames are held back. See holdAssignments.
	heldAssignments []wsproto.RoomAssigned
}

func newConn(g *Gateway, caller access.Caller, query url.Values) *conn {
	c := &conn{gateway: g, playerID: caller.Player.ID, playerName: caller.Player.Name}
	c.wantLegal, c.omitViews = query.Get("legal") != "false", query.Get("views") == "false"
	if perSec := g.limits.FramesPerSec; caller.Limited {
		c.frameRate = rate.NewLimiter(rate.Limit(perSec), perSec)
		c.limitKey = caller.Key()
	}
	return c
}

// limited reports whether the limits of a public server apply to the socket.
func (c *conn) limited() bool { return c.frameRate != nil }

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
			// Continue on a new goroutine. Handling the frame has grown this one's stack
			// beyond all the other memory of an idle socket, and a blocked goroutine
			// keeps most of its stack.
			go c.run(done)
			return
		}
	}
}

// receive reads and handles one frame. A bad frame is answered with an error frame;
// receive returns an error only if the connection has failed.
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
		_, err := io.Copy(io.Discard, reader) // bounded by the deadline that close has set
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
		request, plain = decodePlain(frame.Bytes(), limits.JSONDepth)
		if !plain {
			request = wsproto.Request{}
			err = decode.Object(frame.Bytes(), &request, limits.JSONDepth)
		}
	}
	withinRate := c.frameRate == nil || c.frameRate.Allow()
	if !withinRate {
		err = wsproto.Errorf(wsproto.CodeFrameRateLimit, "the frame was ignored: the limit is %d a second", limits.FramesPerSec)
	}
	c.playing = c.playing || verbs[request.Type] != ""
	if err == nil {
		err = c.handle(&request)
	}
	if err != nil {
		c.fail(err, &request)
	}
	return nil
}

// readFrame reads at most limit+1 bytes of a frame into a buffer, and discards up
// to maxSkipFactor times the limit after that. It returns the number of bytes
// read, and whether it reached the end of the frame.
func readFrame(into *bytes.Buffer, frame io.Reader, limit int64) (size int64, whole bool, err error) {
	size, err = into.ReadFrom(io.LimitReader(frame, limit+1))
	if err != nil || size <= limit {
		return size, true, err
	}
	skipped, err := io.Copy(io.Discard, io.LimitReader(frame, maxSkipFactor*limit))
	return size + skipped, skipped < maxSkipFactor*limit, err
}

// fail sends an error frame. If request is not nil, the frame repeats its ids.
func (c *conn) fail(err error, request *wsproto.Request) { c.send(c.errorFrame(err, request)) }

func (c *conn) errorFrame(err error, request *wsproto.Request) wsproto.ErrorFrame {
	request = cmp.Or(request, new(wsproto.Request))
	frame := wsproto.ErrorFrame{Type: wsproto.TypeError}
	frame.RoomID, frame.GameID, frame.ActionID = echo(request.RoomID), echo(request.GameID), echo(request.ActionID)
	frame.Error = *c.gateway.services.Refusal(err, "frame "+echo(request.Type), frame.RoomID)
	return frame
}

func echo(id string) string {
	if len(id) > maxEchoBytes {
		return ""
	}
	return id
}

// end sends the cause in an error frame and closes the socket. For a restart it
// sends only the close code, which says the same.
func (c *conn) end(cause error) {
	refusal := c.gateway.services.Refusal(cause, "socket", "")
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
	switch {
	case delivery.Err != nil:
		// A client that knows nothing of this error still rejoins after this close code,
		// and then gets the room as it really is.
		c.fail(delivery.Err, &wsproto.Request{RoomID: feed.Header().ID})
		c.close(wsproto.CloseRestart, wsproto.CodeOf(delivery.Err))
	case delivery.Shared:
		c.enqueue(outgoing{shared: delivery.Frames})
	default:
		c.sendCopies(delivery.Frames...)
	}
	if delivery.Last {
		c.forgetFeed(func(other *room.Feed) bool { return other == feed })
	}
}

// forgetFeed removes the first matching feed from the socket's subscriptions and
// returns it, or returns nil. It does not unsubscribe.
func (c *conn) forgetFeed(matches func(*room.Feed) bool) (feed *room.Feed) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if i := slices.IndexFunc(c.feeds, matches); i >= 0 {
		feed = c.feeds[i]
		c.feeds = slices.Delete(c.feeds, i, i+1)
	}
	return feed
}
