package room

import (
	"errors"
	"sync"
	"time"

	"github.com/parlor/parlor/wsproto"
)

// maxQueuedPerPlayer bounds the commands that wait for a room. It is counted for each
// player, so that one cannot crowd out another.
const maxQueuedPerPlayer = 1024

// request is a command on its way through a room.
type request struct {
	Command
	received time.Time
	reply    func(wsproto.Ack, error)
	// answer is kept here until the commit is over.
	answer
}

// answer is what a request's reply is called with.
type answer struct {
	ack wsproto.Ack
	err error
}

// inbox holds a room's waiting commands, and knows whether the room is asleep.
// None of its methods blocks.
type inbox struct {
	mu       sync.Mutex
	requests []request
	closed   bool
	// awake is set from when a step is asked for until the room goes back to sleep.
	awake bool
	// pending is set if the room has been woken since it last took its requests.
	pending bool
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

// markPending notes that the room has work. If the room was asleep, the caller must
// ask for a step.
func (b *inbox) markPending() (wasAsleep bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	wasAsleep = !b.awake
	b.awake, b.pending = true, true
	return wasAsleep
}

// sleepIfIdle puts the room to sleep unless it has work, and reports whether it did.
func (b *inbox) sleepIfIdle() bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.awake = b.pending
	return !b.awake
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

// take empties the inbox. Both take and put read the time under the lock, so every
// command received before now is among those returned. That is why a deadline
// cannot overtake a command that beat it.
func (b *inbox) take() (requests []request, now time.Time) {
	b.mu.Lock()
	defer b.mu.Unlock()
	requests = b.requests
	b.requests, b.pending = nil, false
	return requests, time.Now()
}

// recycle gives back a slice from take, so that the next command needs no allocation.
func (b *inbox) recycle(taken []request) {
	clear(taken)
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.requests == nil && cap(taken) <= 2 {
		b.requests = taken[:0]
	}
}

// close refuses further commands, and returns those that were still waiting.
func (b *inbox) close() []request {
	b.mu.Lock()
	b.closed = true
	b.mu.Unlock()
	requests, _ := b.take()
	return requests
}
