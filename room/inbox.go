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
	// filled has a value when there may be something to take.
	filled chan struct{}

	mu       sync.Mutex
	requests []request
	closed   bool
	// alarm is set while the room has no goroutine. Firing it starts one.
	alarm *time.Timer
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
	b.signal()
	return nil
}

// park has resume called after a time, or sooner if the inbox is woken. It
// reports false, and does nothing, if that has happened already.
func (b *inbox) park(after time.Duration, resume func()) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	if len(b.filled) > 0 {
		return false
	}
	b.alarm = time.AfterFunc(after, func() {
		b.mu.Lock()
		b.alarm = nil
		b.mu.Unlock()
		resume()
	})
	return true
}

// wake makes the room look at its inbox.
func (b *inbox) wake() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.signal()
}

// signal needs the lock.
func (b *inbox) signal() {
	if b.alarm != nil {
		if b.alarm.Stop() {
			b.alarm.Reset(0)
		}
		return
	}
	select {
	case b.filled <- struct{}{}:
	default:
	}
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
	requests, b.requests = b.requests, nil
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
