package room

import (
	"errors"
	"time"

	"github.com/parlor/parlor/internal/lib/outage"
	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/wsproto"
)

// This file makes a batch durable, and then visible.

const (
	// A room whose commit failed tries again after a delay that doubles from the first
	// of these up to the second.
	minRetryDelay = 250 * time.Millisecond
	maxRetryDelay = 4 * time.Second
)

// write hands the batch to the log. Nothing may touch the room until done is called.
func (r *room) write(done func(error)) {
	b := &r.batch
	if len(b.inputs) == 0 {
		done(nil)
		return
	}
	legal, err := r.table.legal()
	if err != nil {
		r.abort(abortReason{gameFailed, err})
	}
	b.update = roomlog.Update{
		RoomID: r.creation.ID, From: b.inputs[0].seq, To: b.sequence(),
		PreviousAt: r.feed.history.newest().at, Epoch: r.epoch, Legal: legal, Last: r.over(),
	}
	if !r.feed.history.started {
		r.describeSeating(&b.update)
	}
	b.buffer = borrowBuffer()
	if r.hub.config.discards() {
		done(nil)
		return
	}
	if r.over() {
		r.hub.config.Log.Finish(r.ending(), done)
		return
	}
	*b.buffer = b.appendTo(*b.buffer)
	b.update.Data = *b.buffer
	r.hub.config.Log.Append(b.update, done)
}

// discards reports whether the log stores nothing.
func (c *Config) discards() bool {
	_, ok := c.Log.(roomlog.Discard)
	return ok
}

// ending describes the room's last write. The batch is encoded only when the log
// calls Tail, because its last event is to include the rating changes.
func (r *room) ending() roomlog.Ending {
	b := &r.batch
	result := &b.events[len(b.events)-1]
	unrated := result.public
	*b.buffer = r.feed.history.appendTo(*b.buffer)
	tail := func(ratings []wsproto.RatingChange) []byte {
		result.public = withRatings(unrated, ratings)
		b.update.Data = b.appendTo(nil)
		return b.update.Data
	}
	return roomlog.Ending{Summary: r.table.summary, Epoch: r.epoch, From: b.update.From, Head: *b.buffer, Tail: tail}
}

// commitNow writes and ends the batch on the caller's goroutine.
func (r *room) commitNow() error {
	written := make(chan error, 1)
	r.write(func(err error) { written <- err })
	r.batch.err = <-written
	return r.endBatch()
}

// finishCommit publishes a batch that the log has stored. If the log has not, it
// rolls the room back and returns the answer for the batch's commands.
func (r *room) finishCommit() error {
	b := &r.batch
	if len(b.inputs) == 0 {
		r.resetDue = false
		return nil
	}
	defer buffers.Put(b.buffer)
	if b.update.Last {
		r.meterResultAttempt()
	}
	if b.err != nil {
		return r.rollBack(b.err)
	}

	took := time.Since(b.began)
	r.allowForSlowCommit(took)
	r.retryDelay = 0

	r.hub.config.Meter.Committed(roomlog.Commit{Moves: b.moves(), Took: took})
	changes := r.publish(b.history, b.update.Legal)
	if peers := r.hub.config.Peers; peers != nil {
		peers.Publish(b.update)
	}
	r.hub.notify(r.owned, changes)
	return nil
}

// allowForSlowCommit makes up for players learning of a deadline only when its commit ends.
func (r *room) allowForSlowCommit(took time.Duration) {
	r.resetDue = false
	if took < outage.Tolerance {
		return
	}
	newest := r.batch.last(setsDeadline)
	if newest == nil {
		return
	}
	// If most of the time is gone, the players get it again at once.
	r.resetDue = took > 2*outage.Tolerance && took > time.Until(r.table.deadline)
	// Otherwise they get it again only if they need it, and only once. On a disk that is
	// always slow, a turn would never end if the commit of a reset counted too.
	if newest.typ != wsproto.TypeClockReset {
		r.slowCommitEnd = time.Now()
	}
}

func (r *room) meterResultAttempt() {
	switch {
	case !r.resultFailedAt.IsZero():
		r.hub.config.Meter.ResultRetried(time.Since(r.resultFailedAt))
	case r.batch.err != nil:
		r.resultFailedAt = time.Now()
	}
}

// rollBack forgets the batch of a failed write, and returns the answer for its commands.
func (r *room) rollBack(cause error) error {
	r.table, r.resetDue = nil, true
	r.retryDelay = min(max(2*r.retryDelay, minRetryDelay), maxRetryDelay)
	switch {
	case errors.Is(cause, roomlog.ErrExists):
		return errRoomExists(r.creation.ID)
	case errors.Is(cause, roomlog.ErrNotOwner):
		r.release()
		return roomlog.ErrNotOwner
	case errors.Is(cause, roomlog.ErrMaybeSaved):
		// A log with leases may hold the batch, and then the room must go on from there.
		// Any other log overwrites the batch with the next write that succeeds.
		if r.replica != nil {
			r.release()
		}
		return roomlog.ErrMaybeSaved
	case wsproto.CodeOf(cause) == "":
		r.hub.config.Logger.Error("cannot save a room", "room", r.creation.ID, "error", cause)
	}
	return roomlog.ErrNotSaved
}
