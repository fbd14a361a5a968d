package room

import (
	"errors"
	"sync"
	"time"

	"github.com/parlor/parlor/wsproto"
)

// maxQueuedPerPlayer bounds an inbox without letting one player crowd out another.
const maxQueuedPerPlayer = 1024

// request is a command on its way through a room.
type request struct {
	Command
	received time.Time
	reply    func(wsproto.Ack, error)
	// answer waits here for the commit.
	answer
}

// answer is what a request's reply is given.
type answer struct {
	ack wsproto.Ack
	err error
}

// inbox holds a room's waiting commands. Putting never blocks.
type inbox struct {
	mu       sync.Mutex
	requests []request
	closed   bool
	// busy is set from when a step is asked for until the room rests.
	busy bool
	// roused is set if there has been cause for a round since the last take.
	roused bool
}

var errInboxClosed = errors.New("the room takes no more commands")

func (b *inbox) put(r request) error {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.closed {
		return errInboxClosed
	}
	if err := checkQueued(b.requests, r.Command); err != nil {
		return err
	}
	r.received = time.Now()
	b.requests = append(b.requests, r)
	return nil
}

// rouse reports whether the room was at rest, so that the caller must ask for a step.
func (b *inbox) rouse() (wasAtRest bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	wasAtRest, b.busy, b.roused = !b.busy, true, true
	return wasAtRest
}

// rest puts the room at rest, unless it has been roused.
func (b *inbox) rest() (atRest bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.busy = b.roused
	return !b.busy
}

// checkQueued refuses a command whose player has too many waiting.
func checkQueued(waiting []request, command Command) error {
	if len(waiting) < maxQueuedPerPlayer {
		return nil
	}
	count := 0
	for i := range waiting {
		if waiting[i].PlayerID == command.PlayerID {
			count++
		}
	}
	if count < maxQueuedPerPlayer {
		return nil
	}
	return wsproto.Errorf(wsproto.CodeRoomBusy, "%d of your commands are already waiting in room %s", count, command.RoomID)
}

// take empties the inbox. Both it and put read the time under the lock, so every
// command received before now is among those returned: a deadline cannot
// overtake a command that beat it.
func (b *inbox) take() (requests []request, now time.Time) {
	b.mu.Lock()
	defer b.mu.Unlock()
	requests, b.requests, b.roused = b.requests, nil, false
	return requests, time.Now()
}

// recycle spares the next command an allocation.
func (b *inbox) recycle(taken []request) {
	clear(taken)
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.requests == nil && cap(taken) <= 2 {
		b.requests = taken[:0]
	}
}

// close returns what was still waiting.
func (b *inbox) close() []request {
	b.mu.Lock()
	b.closed = true
	b.mu.Unlock()
	requests, _ := b.take()
	return requests
}
