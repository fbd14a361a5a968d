package gateway

import (
	"encoding/json"
	"iter"

	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// catchUp is a snapshot and stored events that a client has asked for. They are
// encoded only as fast as the socket accepts them, so a catch-up may be larger than
// the limit on unsent bytes.
type catchUp struct {
	snapshot *wsproto.Snapshot // may be nil
	events   iter.Seq[wsproto.Event]
}

// subscribe answers join_room and watch_room.
func (c *conn) subscribe(feed *room.Feed, seat int, since *int) error {
	if err := c.paceCatchUp(feed, since); err != nil {
		return err
	}
	if feed.Status() != wsproto.StatusFinished {
		return feed.Subscribe(c, room.Audience{Seat: seat, Legal: c.wantLegal, OmitViews: c.omitViews}, since)
	}
	if since == nil {
		since = new(feed.State().Sequence)
	}
	return c.replay(feed, seat, *since, true)
}

// replay sends the stored events without subscribing. A client that is ahead of
// the room gets a snapshot whether it asked for one or not.
func (c *conn) replay(feed *room.Feed, seat, since int, withSnapshot bool) error {
	_, err := feed.Events(seat, since)
	ahead := wsproto.CodeOf(err) == wsproto.CodeSequenceAhead
	if err != nil && !ahead {
		return err
	}
	read := func(feed *room.Feed) (past catchUp) {
		if withSnapshot || ahead {
			past.snapshot = new(feed.Snapshot(seat))
			if private := past.snapshot.Private; private != nil && !c.wantLegal {
				private.LegalActions = nil
			}
		}
		past.events, _ = feed.Events(seat, since) // checked above
		return past
	}
	if feed.Status() != wsproto.StatusFinished {
		c.sendCatchUp(read(feed))
		return err
	}
	// The feed of a finished room is a whole copy, read from the archive for this
	// request. Keeping one for every queued catch-up would let a client that does not
	// read use any amount of memory. So drop it, and read the room again when the
	// outbox reaches this item.
	roomID := feed.Header().ID
	c.enqueue(outgoing{write: func() error {
		feed, err := c.feed(roomID)
		if err != nil {
			return c.writeJSON(c.errorFrame(err, &wsproto.Request{RoomID: roomID}))
		}
		return c.writeCatchUp(read(feed))
	}})
	return err
}

func (c *conn) sendCatchUp(past catchUp) {
	c.enqueue(outgoing{write: func() error { return c.writeCatchUp(past) }})
}

func (c *conn) writeCatchUp(past catchUp) error {
	if past.snapshot != nil {
		if err := c.writeJSON(past.snapshot); err != nil {
			return err
		}
	}
	var frame []byte
	audience := room.Audience{OmitViews: c.omitViews}
	for event := range past.events {
		frame = audience.Trim(event).AppendJSON(frame[:0])
		if err := c.writeFrame(frame); err != nil {
			return err
		}
	}
	return nil
}

func (c *conn) writeJSON(frame any) error {
	data, err := json.Marshal(frame)
	if err != nil {
		return c.writeJSON(c.errorFrame(err, nil))
	}
	return c.writeFrame(data)
}
