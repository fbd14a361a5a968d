package room

import (
	"errors"
	"time"

	"github.com/parlor/parlor/wsproto"
)

// This file makes a round durable, and then visible.

const (
	// A room whose commit failed tries again after a time that grows between these.
	minRetryDelay = 250 * time.Millisecond
	maxRetryDelay = 4 * time.Second
	// slowCommit is the least delay for which a turn's time is given back.
	slowCommit = time.Second
)

// write hands the round to the log. Nothing may touch the room until done is called.
func (r *room) write(done func(error)) {
	round := &r.round
	if len(round.inputs) == 0 {
		done(nil)
		return
	}
	legal, err := r.table.legal()
	if err != nil {
		r.abort("the game failed", err)
	}
	round.update = Update{RoomID: r.creation.ID, From: round.inputs[0].seq, To: round.sequence(), Epoch: r.epoch, Legal: legal, Last: r.over()}
	if !r.feed.past.started {
		round.update.Players = idsOf(r.table.players)
	}
	round.buffer = borrowBuffer()
	if r.over() {
		r.hub.config.Log.Finish(r.ending(), done)
		return
	}
	*round.buffer = round.appendTo(*round.buffer)
	round.update.Data = *round.buffer
	r.hub.config.Log.Append(round.update, done)
}

// ending puts off encoding the round until the log knows the ratings.
func (r *room) ending() Ending {
	round := &r.round
	result := &round.events[len(round.events)-1]
	unrated := result.public
	*round.buffer = r.feed.past.appendTo(*round.buffer)
	return Ending{Summary: r.table.summary, Epoch: r.epoch, Head: *round.buffer, Tail: func(ratings []wsproto.RatingChange) []byte {
		result.public = withRatings(unrated, ratings)
		round.update.Data = round.appendTo(nil)
		return round.update.Data
	}}
}

// commitNow writes and ends the round on the caller's goroutine.
func (r *room) commitNow() error {
	written := make(chan error, 1)
	r.write(func(err error) { written <- err })
	r.round.err = <-written
	return r.endRound()
}

// settle shows a round that the log has kept. Otherwise the room falls back to
// what was durable before.
func (r *room) settle() error {
	round, meter := &r.round, r.hub.config.Meter
	if len(round.inputs) == 0 {
		r.interrupted = false
		return nil
	}
	defer buffers.Put(round.buffer)
	if round.update.Last && !r.failedResult.IsZero() {
		meter.ResultRetried(time.Since(r.failedResult))
	} else if round.update.Last && round.err != nil {
		r.failedResult = time.Now()
	}
	if round.err != nil {
		return r.fallBack(round.err)
	}

	// A new deadline is of no use to players while it waits for a slow disk.
	took := time.Since(round.began)
	r.interrupted = took > slowCommit && took > time.Until(r.table.deadline) && round.last(setsDeadline) != nil
	r.retryDelay = 0

	meter.Committed(round.moves(), took)
	changes := r.publish(round.history, round.update.Legal)
	if peers := r.hub.config.Peers; peers != nil {
		peers.Publish(round.update)
	}
	r.hub.notify(r.owned, changes)
	return nil
}

// fallBack forgets what a failed write held, and returns the answer for those who sent it.
func (r *room) fallBack(cause error) error {
	r.table, r.interrupted = nil, true
	r.retryDelay = min(max(2*r.retryDelay, minRetryDelay), maxRetryDelay)
	switch {
	case errors.Is(cause, ErrExists):
		return errRoomExists(r.creation.ID)
	case errors.Is(cause, ErrNotOwner):
		r.release()
		return ErrNotOwner
	case wsproto.CodeOf(cause) == "":
		r.hub.config.Logger.Error("cannot save a room", "room", r.creation.ID, "error", cause)
	}
	return wsproto.Errorf(wsproto.CodeStorageUnavailable, "the server cannot save just now, so nothing was changed; try again")
}
