package room

import (
	"context"
	"errors"
	"time"

	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/wsproto"
)

// room is the only writer of a live room. It has no goroutine of its own: the hub's
// workers call step, never twice at once. Only step may touch the fields other than
// the entry, the inbox and the lease.
type room struct {
	*entry
	inbox inbox

	// epoch is that of the room's lease. The context owned ends, by disown, when this
	// node stops running the room under that lease.
	epoch  int
	owned  context.Context
	disown context.CancelFunc

	// table is ahead of the feed by the events of the open batch. It is nil when it
	// has to be rebuilt from the feed.
	table *table
	batch batch
	// written is what the log calls when it has dealt with the batch.
	written func(error)

	timer   *time.Timer
	timerAt time.Time
	// resetDue is set when the room itself kept its players from playing: it was not
	// running, or its commit failed or was slow. The next batch resets the clock.
	resetDue bool
	// slowCommitEnd is when the last slow commit that opened a turn or a ready check
	// ended. Until then this room's players could not play, though other rooms' could.
	slowCommitEnd time.Time
	retryDelay    time.Duration
	// unfit, if set, is why the stored room must be aborted rather than resumed.
	unfit *abortReason
	// resultFailedAt is when committing the result first failed, if it has.
	resultFailedAt time.Time
}

// newRoom returns a room that nothing wakes until it has been launched.
func newRoom(e *entry, epoch int) *room {
	r := &room{entry: e, inbox: inbox{awake: true}, epoch: epoch}
	r.owned, r.disown = context.WithCancel(context.Background())
	if e.hub.config.discards() {
		e.feed.history.roomy = true
	}
	r.written = func(err error) {
		r.batch.err = err
		r.hub.workers.Add(r)
	}
	return r
}

// launch does a room's first work on the caller's goroutine. If that succeeds, the
// hub's workers run the room from then on.
func (h *Hub) launch(r *room, first func() error) error {
	entered := h.enter()
	if !entered {
		return errRestarting
	}
	h.config.Outages.WatchPauses()
	if err := first(); err != nil {
		h.roomStopped()
		return err
	}
	h.workers.Add(r)
	return nil
}

func (h *Hub) roomStopped() {
	h.config.Outages.UnwatchPauses()
	h.running.Done()
}

// step finishes the batch that the log has just dealt with, if any, and begins the
// next. It does not wait for the log, which asks for another step when it is done.
// With no batch open, the next step is asked for by a command or by the timer.
func (r *room) step() {
	if r.batch.isOpen() {
		_ = r.endBatch() // if the commit failed, the timer has the room try again
	}
	if r.feed.finished || r.hub.isClosing() || r.owned.Err() != nil {
		r.stop()
		return
	}
	r.armTimer()
	if r.inbox.sleepIfIdle() {
		return
	}
	r.beginBatch()
	r.write(r.written)
}

// submit queues a command, or answers it at once if the room cannot take it.
func (r *room) submit(command Command, reply func(wsproto.Ack, error)) {
	err := r.inbox.put(request{Command: command, reply: reply})
	switch {
	case err == nil:
		r.wake()
	case errors.Is(err, errInboxClosed):
		reply(r.answerStopped(&command))
	default:
		reply(wsproto.Ack{}, err)
	}
}

// wake makes sure that the room takes another step.
func (r *room) wake() {
	wasAsleep := r.inbox.markPending()
	if wasAsleep {
		r.hub.workers.Add(r)
	}
}

// armTimer has the room woken no later than its deadline, or its next attempt to
// commit. Most moves put the deadline off. The timer is then left as it is, because
// waking early once costs less than resetting it at every move.
func (r *room) armTimer() {
	now, wait := time.Now(), r.retryDelay
	if !r.resetDue {
		wait = r.table.deadline.Sub(now)
	}
	left := r.timerAt.Sub(now)
	switch {
	case r.timer == nil:
		r.timer = time.AfterFunc(wait, r.wake)
	case left <= 0 || wait < left:
		r.timer.Reset(wait)
	default:
		return
	}
	r.timerAt = now.Add(wait)
}

// release makes this node stop running the room. If the node still holds the lease,
// the next Sync starts the room again from the log.
func (r *room) release() {
	r.disown()
	r.wake()
}

// stop answers the commands that are still waiting. The inbox stays marked as awake,
// so nothing asks for another step.
func (r *room) stop() {
	defer r.hub.roomStopped()
	if r.timer != nil {
		r.timer.Stop()
	}
	waiting := r.inbox.close()
	if r.owned.Err() != nil {
		r.runner.Store(nil) // from here on, the replica writes to the feed
	}
	for _, request := range waiting {
		request.reply(r.answerStopped(&request.Command))
	}
}

func (r *room) answerStopped(c *Command) (wsproto.Ack, error) {
	switch {
	case r.feed.complete():
		return r.feed.answerFinished(c)
	case r.owned.Err() != nil:
		return wsproto.Ack{}, roomlog.ErrNotOwner
	default:
		return wsproto.Ack{}, errRestarting
	}
}
