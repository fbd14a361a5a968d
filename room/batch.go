package room

import (
	"errors"
	"fmt"
	"time"

	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/wsproto"
)

// batch is all that a room has done since its last commit. It is written in one
// piece, and only then are its events shown and its commands answered.
type batch struct {
	began time.Time
	// The table was given requests[:handled]. The others came after the match ended.
	requests []request
	handled  int
	history

	update roomlog.Update
	// buffer holds the update's data.
	buffer *[]byte
	// err is the log's answer.
	err error
}

func (b *batch) isOpen() bool { return !b.began.IsZero() }

// beginBatch gives the table every command and deadline since the last batch, in
// the order in which they occurred.
func (r *room) beginBatch() {
	b := &r.batch
	b.requests, b.began = r.inbox.take()
	if r.table == nil {
		r.rebuildTable()
	}
	if r.resetDue && !r.over() {
		r.resetClock()
	}
	for ; b.handled < len(b.requests); b.handled++ {
		request, phase := &b.requests[b.handled], r.table.phase()
		cameLate := r.applyDeadlines(request.received)
		if cameLate {
			r.hub.config.Meter.DeadlineRace(phase)
		}
		if r.over() {
			break
		}
		request.ack, request.err = r.handle(request)
	}
	r.applyDeadlines(b.began)
}

// endBatch runs once the log has answered, and answers the batch's commands. If the
// commit failed, it returns the error that they were given.
func (r *room) endBatch() error {
	b := &r.batch
	err := r.finishCommit()
	for i := range b.requests {
		request := &b.requests[i]
		switch {
		case err != nil:
			request.reply(wsproto.Ack{}, err)
		case i < b.handled:
			request.reply(request.ack, request.err)
		default:
			request.reply(r.feed.answerFinished(&request.Command))
		}
	}
	r.inbox.recycle(b.requests)
	// The feed has copied the inputs and events, so their slices can be used again.
	*b = batch{history: history{b.inputs[:0], b.events[:0]}}
	return err
}

func (r *room) over() bool { return r.table.status == wsproto.StatusFinished }

// rebuildTable replays the committed inputs, and aborts a match that cannot go on.
func (r *room) rebuildTable() {
	var err error
	r.table, err = replay(r.creation, r.feed.history.whole(), r.hub.config.Games)
	switch {
	case r.unfit != nil:
		r.abort(*r.unfit)
	case err != nil:
		r.abort(abortReason{notRestored, err})
	}
}

func (r *room) handle(request *request) (wsproto.Ack, error) {
	in, repeated, err := r.table.admit(&request.Command)
	if err != nil {
		return wsproto.Ack{}, err
	}
	if repeated != nil {
		return *repeated, nil
	}
	if request.Verb == Act {
		in.note = r.table.noteFor(in.seat, &request.Play, r.hub.config.Limits.NoteBytesPerRoom)
	}
	in.waited = (time.Since(request.received) + r.clockTimeLost(request.received)).Milliseconds()
	err = r.apply(&in)
	if err != nil || request.Verb != Act {
		return wsproto.Ack{}, err
	}
	return in.ack(request.RoomID), nil
}

// apply gives the table an input, and adds the input and its events to the batch.
// If the game fails, the match is aborted. Only an input that comes from a command
// can be refused, so other callers have no error to handle.
func (r *room) apply(in *input) error {
	in.at = time.Now().UnixMilli()
	events, err := r.table.apply(in)
	if failure, ok := errors.AsType[gameFailure](err); ok {
		r.abort(abortReason{gameFailed, failure})
		return wsproto.Errorf(wsproto.CodeServerError, "the game failed, and the match was aborted")
	}
	if len(events) > 0 {
		r.batch.add(history{[]input{*in}, events})
	}
	if limit := r.hub.config.Limits.EventsPerRoom; !r.over() && r.table.seq >= limit-1 {
		r.abort(abortReason{message: fmt.Sprintf("the room reached the limit of %d events", limit)})
	}
	return err
}

// abortReason is why the server ends a match. Viewers get the message. The cause may
// hold secrets, so it goes only to the server's log.
type abortReason struct {
	message string
	cause   error
}

const (
	gameFailed  = "the game failed"
	notRestored = "the match could not be restored"
)

func (r *room) abort(reason abortReason) {
	r.hub.config.Logger.Error("match aborted", "room", r.creation.ID, "game", r.creation.GameID, "why", reason.message, "cause", reason.cause)
	_ = r.apply(&input{kind: inputAbort, data: mustJSON(reason.message)}) // an abort never calls the game, so it cannot fail
}
