package leaguerpc

import (
	"bytes"
	"context"
	"sync"
	"time"

	"github.com/parlor/parlor/internal/service/league"
)

const (
	notifyTimeout = 5 * time.Second
	// maxUnsent notifications may wait for one player; then the oldest are dropped.
	maxUnsent = 128
	// catchUpTime is how long a call waits for earlier notifications to be delivered.
	catchUpTime = 100 * time.Millisecond
)

// mail delivers notifications: to each player in order, once each, and without
// making anybody wait.
type mail struct {
	ctx    context.Context
	client *client
	// answered is told of each player who takes a notification, which is a sign of life.
	answered func(playerID string)
	sending  sync.WaitGroup

	mu    sync.Mutex
	boxes map[string]*mailbox // by token, for as long as there is something to send
}

type mailbox struct {
	unsent  []message
	emptied chan struct{}
	// lagging is set once a call has waited for this mailbox to empty. Later calls do not wait.
	lagging bool
}

func (m *mail) send(to league.Entrant, note message) {
	if !to.IsCalled() || to.Banned {
		return
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	box := m.boxes[to.Contact.Token]
	if box == nil {
		box = &mailbox{emptied: make(chan struct{})}
		m.boxes[to.Contact.Token] = box
		m.sending.Go(func() { m.deliver(to, box) })
	}
	box.unsent = append(box.unsent[max(0, len(box.unsent)+1-maxUnsent):], note)
}

func (m *mail) deliver(to league.Entrant, box *mailbox) {
	for note, ok := m.next(to.Contact, box); ok; note, ok = m.next(to.Contact, box) {
		ctx, cancel := context.WithTimeout(m.ctx, notifyTimeout)
		status, body, err := m.client.post(ctx, to.Contact, note, note.kind)
		cancel()
		// A failed notification changes nothing. Nor does a page from a web server that
		// answers at the player's address, since it does not show that the bot is running.
		fromBot := len(bytes.TrimSpace(body)) == 0 || parseObject(body).Exists()
		if err == nil && status/100 == 2 && fromBot {
			m.answered(to.PlayerID)
		}
	}
}

// next takes the oldest notification, or removes the mailbox if it is empty.
func (m *mail) next(to league.Contact, box *mailbox) (note message, ok bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if len(box.unsent) == 0 || m.ctx.Err() != nil {
		delete(m.boxes, to.Token)
		close(box.emptied)
		return message{}, false
	}
	note, box.unsent = box.unsent[0], box.unsent[1:]
	return note, true
}

// flush waits until the player has been sent everything, or ctx ends.
func (m *mail) flush(ctx context.Context, to league.Entrant) {
	m.mu.Lock()
	box := m.boxes[to.Contact.Token]
	m.mu.Unlock()
	if box != nil {
		select {
		case <-box.emptied:
		case <-ctx.Done():
		}
	}
}

// catchUp lets a prompt player hear the news before the next call. One that is
// slow to take its notifications is waited for only once.
func (m *mail) catchUp(ctx context.Context, to league.Entrant) {
	m.mu.Lock()
	box := m.boxes[to.Contact.Token]
	skip := box == nil || box.lagging
	if !skip {
		box.lagging = true // a box that empties in time is gone anyway
	}
	m.mu.Unlock()
	if !skip {
		ctx, cancel := context.WithTimeout(ctx, catchUpTime)
		defer cancel()
		m.flush(ctx, to)
	}
}
