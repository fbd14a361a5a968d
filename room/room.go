package room

import (
	"context"
	"errors"
	"time"

	"github.com/parlor/parlor/wsproto"
)

// room is the one writer of a live room. It has no goroutine: the hub's crew takes
// its steps, never two at once, and only they touch what is not the inbox or the place.
type room struct {
	*place
	inbox inbox
	// owned ends, by disown, if another node takes the room from this epoch.
	epoch  int
	owned  context.Context
	disown context.CancelFunc

	// table runs ahead of the feed by the round's history. It is nil when it must be rebuilt.
	table *table
	round round
	// written is what the log calls when it has dealt with the round.
	written func(error)

	alarm   *time.Timer
	alarmAt time.Time
	// interrupted means that players could not play for a while, so that the
	// clock must be reset before any deadline counts.
	interrupted bool
	retryDelay  time.Duration
	// damage is set if the end of the stored room could not be read.
	damage error
	// failedResult is when committing the result first failed, if it has.
	failedResult time.Time
}

// newRoom returns a room that nothing wakes until it has been launched.
func newRoom(p *place, epoch int) *room {
	r := &room{place: p, inbox: inbox{busy: true}, epoch: epoch}
	r.owned, r.disown = context.WithCancel(context.Background())
	r.written = func(err error) {
		r.round.err = err
		r.hub.crew.Add(r)
	}
	return r
}

// step does what can be done without waiting. The next one is asked for by the
// log if a round is left open, and otherwise by a command or the alarm.
func (r *room) step() {
	if r.round.isOpen() {
		_ = r.endRound() // if the commit failed, the alarm tries again
	}
	if r.feed.finished || r.stopped() {
		r.retire()
		return
	}
	if r.setAlarm(); !r.inbox.rest() {
		r.beginRound()
		r.write(r.written)
	}
}

func (r *room) stopped() bool { return r.hub.isClosing() || r.owned.Err() != nil }

// submit has the room take a command, or answers for it.
func (r *room) submit(command Command, reply func(wsproto.Ack, error)) {
	switch err := r.inbox.put(request{Command: command, reply: reply}); {
	case err == nil:
		r.wake()
	case errors.Is(err, errInboxClosed):
		reply(r.answerRetired(&command))
	default:
		reply(wsproto.Ack{}, err)
	}
}

// wake makes sure of another round, or of a step that retires the room.
func (r *room) wake() {
	if r.inbox.rouse() {
		r.hub.crew.Add(r)
	}
}

// setAlarm has the room woken by its deadline, or its next attempt to commit. Most
// moves put the deadline off, and an alarm that is early costs less than moving it.
func (r *room) setAlarm() {
	now, wait := time.Now(), r.retryDelay
	if !r.interrupted {
		wait = r.table.deadline.Sub(now)
	}
	switch left := r.alarmAt.Sub(now); {
	case r.alarm == nil:
		r.alarm = time.AfterFunc(wait, r.wake)
	case left <= 0 || wait < left:
		r.alarm.Reset(wait)
	default:
		return
	}
	r.alarmAt = now.Add(wait)
}

// release makes the room stop, since another node has it.
func (r *room) release() {
	r.disown()
	r.wake()
}

// retire answers whatever is still waiting. The inbox stays busy, so no step follows.
func (r *room) retire() {
	defer r.hub.running.Done()
	if r.alarm != nil {
		r.alarm.Stop()
	}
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
