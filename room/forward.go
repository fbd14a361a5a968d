package room

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/parlor/parlor/internal/lib/randomid"
	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/wsproto"
)

const (
	// forwardPatience is how long a command waits for its room to have an owner that
	// answers. It outlasts a takeover, because a simple bot never sends an action twice.
	forwardPatience = 15 * time.Second
	forwardRetry    = 100 * time.Millisecond
	// updatePatience is how long an answer waits for the update that was sent just before
	// it. After that the update is taken for lost, and read from the log.
	updatePatience = 50 * time.Millisecond
)

// forwarder sends a room's commands to the node that runs it. Each player has a queue
// of their own, so that one player's commands never delay another's. A queue is sent
// one command at a time, which keeps its order across retries.
type forwarder struct {
	mu sync.Mutex
	// queues is by player id. The first command of a queue is being sent, by a
	// goroutine that exists for as long as the queue does.
	queues map[string][]request
}

func (f *forwarder) isIdle(playerID string) bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return len(f.queues[playerID]) == 0
}

func (f *forwarder) isBusy() bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return len(f.queues) > 0
}

// push adds to the player's queue, and reports whether the queue is new.
func (f *forwarder) push(r request) (isFirst bool, err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	queue := f.queues[r.PlayerID]
	if err := checkQueued(queue, r.Command); err != nil {
		return false, err
	}
	if f.queues == nil {
		f.queues = make(map[string][]request)
	}
	f.queues[r.PlayerID] = append(queue, r)
	return len(queue) == 0, nil
}

// pop removes the first command of the player's queue, and returns the next if there is one.
func (f *forwarder) pop(playerID string) (next request, ok bool) {
	f.mu.Lock()
	defer f.mu.Unlock()
	rest := f.queues[playerID][1:]
	if len(rest) == 0 {
		delete(f.queues, playerID)
		return request{}, false
	}
	f.queues[playerID] = rest
	return rest[0], true
}

// route is [Hub.Submit] for a room that may be running on another node.
func (r *replica) route(command Command, reply func(wsproto.Ack, error)) {
	if r.remote() || !r.forwarder.isIdle(command.PlayerID) {
		r.forward(command, reply)
		return
	}
	r.submit(command, func(ack wsproto.Ack, err error) {
		if errors.Is(err, roomlog.ErrNotOwner) {
			r.forward(command, reply)
		} else {
			reply(ack, err)
		}
	})
}

func (r *replica) forward(command Command, reply func(wsproto.Ack, error)) {
	queued := request{Command: command, received: time.Now(), reply: reply}
	isFirst, err := r.forwarder.push(queued)
	if err != nil {
		reply(wsproto.Ack{}, err)
		return
	}
	if !isFirst {
		return
	}
	sendAll := func(ctx context.Context) {
		for next, more := queued, true; more; {
			next.reply(r.send(ctx, next))
			next, more = r.forwarder.pop(command.PlayerID)
		}
	}
	spawned := r.hub.spawn(sendAll)
	if !spawned {
		sendAll(r.hub.lifetime) // the hub is closing, so this only refuses them
	}
}

// send tries until the room answers, wherever it runs by then.
func (r *replica) send(ctx context.Context, queued request) (wsproto.Ack, error) {
	// Only an action with an id is safe to send twice.
	command := queued.Command
	if command.Verb == Act && command.ActionID == "" {
		command.ActionID = randomid.New()
	}
	maybeApplied := false
	for retries := 0; !r.hub.isClosing() && !r.feed.isInvalid(); retries++ {
		ack, err := r.attempt(ctx, command)
		switch {
		case errors.Is(err, roomlog.ErrNoAnswer):
			maybeApplied = true
		case errors.Is(err, roomlog.ErrNotOwner), errors.Is(err, errRestarting):
		case maybeApplied && isTransient(err):
			return wsproto.Ack{}, roomlog.OutcomeUnknown(wsproto.CodeOf(err), "the room cannot take commands just now, and an earlier attempt got no answer")
		default:
			ack.ActionID = queued.ActionID
			ack.Duplicate = ack.Duplicate && queued.ActionID != ""
			return ack, err
		}
		if time.Since(queued.received) > forwardPatience {
			break
		}
		// The first failure usually means only that the room has moved, so the first retry is immediate.
		if retries > 0 {
			r.hub.pause(forwardRetry)
		}
		_ = r.refresh(ctx) // the room may have ended, and then it has no owner to ask
	}
	return wsproto.Ack{}, r.unreachable(maybeApplied)
}

// unreachable is the answer to a command that the room never answered.
func (r *replica) unreachable(maybeApplied bool) error {
	cause := "the node that runs room " + r.creation.ID + " does not answer"
	switch {
	case maybeApplied:
		return roomlog.OutcomeUnknown(wsproto.CodeRoomUnreachable, cause)
	case r.hub.isClosing():
		return errRestarting
	case r.feed.isInvalid():
		return errDiscarded
	default:
		return wsproto.Errorf(wsproto.CodeRoomUnreachable, "%s, so nothing was changed; try again", cause)
	}
}

func (r *replica) attempt(ctx context.Context, command Command) (wsproto.Ack, error) {
	switch {
	case r.feed.complete():
		return r.feed.answerFinished(&command)
	case r.remote():
		return r.askOwner(ctx, command)
	}
	answered := make(chan answer, 1)
	r.submit(command, func(ack wsproto.Ack, err error) { answered <- answer{ack, err} })
	a := <-answered // the log bounds every write, so the room always answers
	return a.ack, a.err
}

func (r *replica) askOwner(ctx context.Context, c Command) (wsproto.Ack, error) {
	answer, err := r.hub.config.Peers.Forward(ctx, roomlog.Command{
		Verb: string(c.Verb), RoomID: c.RoomID, PlayerID: c.PlayerID, Seat: c.Seat, Play: c.Play, Text: c.Text,
	})
	if err != nil {
		return wsproto.Ack{}, err
	}
	// A client gets the events that its command caused before it gets the answer. If
	// the log cannot be read, the answer is still true and the events follow later.
	sequence := max(answer.Sequence, answer.Ack.Sequence)
	r.awaitUpdate(ctx, sequence)
	r.note(sequence, 0)
	_ = r.catchUp(ctx)
	if answer.Refusal != nil {
		return wsproto.Ack{}, answer.Refusal
	}
	return answer.Ack, nil
}

// awaitUpdate waits briefly for the owner's update with that event, if this node gets the
// room's updates. An update and the answer that follows it are received on different
// goroutines, so without this many moves would read the log.
func (r *replica) awaitUpdate(ctx context.Context, sequence int) {
	if !r.follower.following.Load() || r.feed.sequence() >= sequence {
		return
	}
	ctx, cancel := context.WithTimeout(ctx, updatePatience)
	defer cancel()
	_, _ = r.feed.Next(ctx, Spectator, sequence-1) // the caller reads whatever has not come
}
