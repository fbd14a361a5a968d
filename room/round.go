package room

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/parlor/parlor/wsproto"
)

// round is all that a room has done since its last commit. It is written as one,
// and only then shown and answered.
type round struct {
	began time.Time
	// The table took the first handled requests. The rest came after the end.
	requests []request
	handled  int
	history

	update Update
	buffer *[]byte // holds the update's data
	// err is the log's answer.
	err error
}

func (r *round) isOpen() bool { return !r.began.IsZero() }

// beginRound gives the table all that has happened since the last one.
func (r *room) beginRound() {
	round := &r.round
	round.requests, round.began = r.inbox.take()
	r.resume()
	for ; round.handled < len(round.requests); round.handled++ {
		request := &round.requests[round.handled]
		if phase := r.table.phase(); r.expire(request.received) {
			r.hub.config.Meter.DeadlineRace(phase)
		}
		if r.over() {
			break
		}
		request.ack, request.err = r.handle(request)
	}
	r.expire(round.began)
}

// endRound follows the log's answer. It returns what the round's senders were
// told if the commit failed.
func (r *room) endRound() error {
	err := r.settle()
	for i := range r.round.requests {
		switch request := &r.round.requests[i]; {
		case err != nil:
			request.reply(wsproto.Ack{}, err)
		case i < r.round.handled:
			request.reply(request.ack, request.err)
		default:
			request.reply(r.feed.answerFinished(&request.Command))
		}
	}
	r.inbox.recycle(r.round.requests)
	r.round = round{history: history{r.round.inputs[:0], r.round.events[:0]}} // the feed has copies
	return err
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

// apply gives the table an input and adds what it caused to the round.
// If the game fails, the match is aborted.
func (r *room) apply(in *input) error {
	in.at = time.Now().UnixMilli()
	events, err := r.table.apply(in)
	if failure, ok := errors.AsType[broken](err); ok {
		r.abort("the game failed", failure)
		return wsproto.Errorf(wsproto.CodeServerError, "the game failed, and the match was aborted")
	}
	if len(events) > 0 {
		r.round.add(history{[]input{*in}, events})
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
