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
}

// inbox holds a room's waiting commands. Putting never blocks.
type inbox struct {
	// filled has a value when there may be something to take.
	filled chan struct{}

	mu       sync.Mutex
	requests []request
	closed   bool
}

var errInboxClosed = errors.New("the room takes no more commands")

func (b *inbox) put(r request) error {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.closed {
		return errInboxClosed
	}
	if len(b.requests) >= maxQueuedPerPlayer && b.queuedBy(r.PlayerID) >= maxQueuedPerPlayer {
		return wsproto.Errorf(wsproto.CodeRoomBusy, "%d of your commands are already waiting in room %s", maxQueuedPerPlayer, r.RoomID)
	}
	r.received = time.Now()
	b.requests = append(b.requests, r)
	select {
	case b.filled <- struct{}{}:
	default:
	}
	return nil
}

func (b *inbox) queuedBy(playerID string) (count int) {
	for i := range b.requests {
		if b.requests[i].PlayerID == playerID {
			count++
		}
	}
	return count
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

// close returns what was still waiting.
func (b *inbox) close() []request {
	b.mu.Lock()
	b.closed = true
	b.mu.Unlock()
	requests, _ := b.take()
	return requests
}
