package room

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/parlor/parlor/wsproto"
)

const (
	// A room whose commit failed tries again after a time that grows between these.
	minRetryDelay = 250 * time.Millisecond
	maxRetryDelay = 4 * time.Second
	// lingerTime is how long a room keeps its goroutine with nothing to do.
	lingerTime = 100 * time.Millisecond
	// slowCommit is the least delay for which a turn's time is given back.
	slowCommit = time.Second
)

// room is the one writer of a live room. Apart from the inbox and the place, only
// its goroutine touches it.
type room struct {
	*place
	inbox inbox
	// owned ends, by disown, if another node takes the room from this epoch.
	epoch  int
	owned  context.Context
	disown context.CancelFunc

	// table runs ahead of the feed by pending. It is nil when it must be rebuilt.
	table   *table
	pending history
	// interrupted means that players could not play for a while, so that the
	// clock must be reset before any deadline counts.
	interrupted bool
	retryDelay  time.Duration
	// damage is set if the end of the stored room could not be read.
	damage error
	// failedResult is when committing the result first failed, if it has.
	failedResult time.Time
}

func newRoom(p *place, epoch int) *room {
	r := &room{place: p, inbox: inbox{filled: make(chan struct{}, 1)}, epoch: epoch}
	r.owned, r.disown = context.WithCancel(context.Background())
	return r
}

// run serves the room until it finishes, another node takes it or the hub closes.
// A quiet room gives its goroutine up, and its inbox calls run again: the stacks of
// thousands of waiting rooms would make every garbage collection long.
func (r *room) run() {
	linger := time.NewTimer(0)
	defer linger.Stop()
	for !r.feed.finished && !r.stopped() {
		due := r.retryDelay
		if !r.interrupted {
			due = time.Until(r.table.deadline)
		}
		linger.Reset(min(due, lingerTime))
		select {
		case <-r.inbox.filled:
		case <-linger.C:
			if due > lingerTime && r.inbox.park(due-lingerTime, r.runAgain) {
				return
			}
		}
		if !r.stopped() {
			r.round()
		}
	}
	r.retire()
	r.hub.running.Done()
}

func (r *room) runAgain() {
	if !r.stopped() {
		r.round()
	}
	r.run()
}

func (r *room) stopped() bool { return r.owned.Err() != nil || r.hub.isClosing() }

// round applies all that has happened since the last one, commits it in one
// write, and only then answers.
func (r *room) round() {
	requests, now := r.inbox.take()
	r.resume()

	handled := 0
	for ; handled < len(requests); handled++ {
		request := &requests[handled]
		if phase := r.table.phase(); r.expire(request.received) {
			r.hub.config.Meter.DeadlineRace(phase)
		}
		if r.over() {
			break
		}
		request.ack, request.err = r.handle(request)
	}
	r.expire(now)

	err := r.commit(now)
	for i := range requests {
		switch request := &requests[i]; {
		case err != nil:
			request.reply(wsproto.Ack{}, err)
		case i < handled:
			request.reply(request.ack, request.err)
		default:
			request.reply(r.feed.answerFinished(&request.Command))
		}
	}
	r.inbox.recycle(requests)
}

func (r *room) over() bool { return r.table.status == wsproto.StatusFinished }

// resume picks up after a restart or a failed commit.
func (r *room) resume() {
	if r.table == nil {
		r.rebuild()
	}
	if r.interrupted && !r.over() {
		_ = r.apply(&input{kind: inputReset}) // only a command can be refused
	}
}

// rebuild replays the table from what is durable.
func (r *room) rebuild() {
	var err error
	r.table, err = replay(r.creation, r.feed.past.whole(), r.hub.config.Games)
	if err := cmp.Or(r.damage, err); err != nil {
		r.abort("the match could not be restored", err)
	}
}

// expire applies every deadline up to and including now, and reports whether
// there was one.
func (r *room) expire(now time.Time) (expired bool) {
	for ; !r.over() && !now.Before(r.table.deadline); expired = true {
		if r.table.awaitedPlayerAt(r.hub.config.LastOutage()) {
			_ = r.apply(&input{kind: inputReset})
			return false
		}
		r.hub.config.Meter.DeadlineApplied(time.Since(r.table.deadline))
		_ = r.apply(&input{kind: inputDeadline}) // only a command can be refused
	}
	return expired
}

func (r *room) handle(request *request) (wsproto.Ack, error) {
	in, ack, err := r.table.admit(&request.Command)
	if in == nil || err != nil {
		return ack, err
	}
	in.waited = time.Since(request.received).Milliseconds()
	if err := r.apply(in); err != nil || request.Verb != Act {
		return wsproto.Ack{}, err
	}
	return in.ack(request.RoomID), nil
}

// apply gives the table an input and adds what it caused to the pending history.
// If the game fails, the match is aborted.
func (r *room) apply(in *input) error {
	in.at = time.Now().UnixMilli()
	events, err := r.table.apply(in)
	if failure, ok := errors.AsType[broken](err); ok {
		r.abort("the game failed", failure)
		return wsproto.Errorf(wsproto.CodeServerError, "the game failed, and the match was aborted")
	}
	if len(events) > 0 {
		r.pending.add(history{[]input{*in}, events})
	}
	if limit := r.hub.config.Limits.EventsPerRoom; !r.over() && r.table.seq >= limit-1 {
		r.abort(fmt.Sprintf("the room reached the limit of %d events", limit), nil)
	}
	return err
}

// abort ends the match. Viewers get the message; only the log gets the cause,
// which may hold secrets.
func (r *room) abort(message string, cause error) {
	r.hub.config.Logger.Error("match aborted", "room", r.creation.ID, "game", r.creation.GameID, "why", message, "cause", cause)
	_ = r.apply(&input{kind: inputAbort, data: mustJSON(message)}) // an abort never calls the game
}

// commit makes the pending history durable and then visible. If it cannot, the
// room falls back to what was durable before.
func (r *room) commit(began time.Time) error {
	if len(r.pending.inputs) == 0 {
		r.interrupted = false
		return nil
	}
	legal, err := r.table.legal()
	if err != nil {
		r.abort("the game failed", err)
	}
	batch := r.pending
	r.pending = history{batch.inputs[:0], batch.events[:0]} // the feed copies them
	update := Update{RoomID: r.creation.ID, From: batch.inputs[0].seq, To: batch.sequence(), Epoch: r.epoch, Legal: legal, Last: r.over()}
	if !r.feed.past.started {
		update.Players = idsOf(r.table.players)
	}
	buffer := borrowBuffer()
	defer buffers.Put(buffer)
	if err := r.write(batch, &update, buffer); err != nil {
		return r.fallBack(err)
	}

	// A new deadline is of no use to players while it waits for a slow disk.
	took := time.Since(began)
	r.interrupted = took > slowCommit && took > time.Until(r.table.deadline) && batch.last(setsDeadline) != nil
	r.retryDelay = 0

	r.hub.config.Meter.Committed(batch.moves(), took)
	changes := r.publish(batch, legal)
	if peers := r.hub.config.Peers; peers != nil {
		peers.Publish(update)
	}
	r.hub.notify(r.owned, changes)
	return nil
}

// write fills in the update's data.
func (r *room) write(batch history, update *Update, buffer *[]byte) error {
	log := r.hub.config.Log
	if !update.Last {
		*buffer = batch.appendTo(*buffer)
		update.Data = *buffer
		return log.Append(*update)
	}
	result := &batch.events[len(batch.events)-1]
	unrated := result.public
	err := log.Finish(Ending{r.table.summary, r.epoch, r.feed.past.encode(), func(ratings []wsproto.RatingChange) []byte {
		result.public = withRatings(unrated, ratings)
		update.Data = batch.appendTo(nil)
		return update.Data
	}})
	if !r.failedResult.IsZero() {
		r.hub.config.Meter.ResultRetried(time.Since(r.failedResult))
	} else if err != nil {
		r.failedResult = time.Now()
	}
	return err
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

// release makes the room stop, since another node has it.
func (r *room) release() {
	r.disown()
	r.inbox.wake()
}

// retire answers whatever is still waiting.
func (r *room) retire() {
	waiting := r.inbox.close()
	if r.owned.Err() != nil {
		r.runner.Store(nil) // from here on, the mirror writes to the feed
	}
	for _, request := range waiting {
		request.reply(r.answerRetired(&request.Command))
	}
}

func (r *room) answerRetired(c *Command) (wsproto.Ack, error) {
	switch {
	case r.feed.complete():
		return r.feed.answerFinished(c)
	case r.owned.Err() != nil:
		return wsproto.Ack{}, ErrNotOwner
	default:
		return wsproto.Ack{}, errRestarting
	}
}
