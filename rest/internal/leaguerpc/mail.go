package leaguerpc

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/parlor/parlor/internal/service/league"
)

const (
	notifyTimeout = 5 * time.Second
	// maxUnsent notifications may wait for one player; then the oldest are dropped.
	maxUnsent = 128
	// newsTime is how long a match waits for a player's notifications to be delivered in order.
	newsTime = 2 * time.Second
	// headStart is how long a notification is waited for while a clock runs, or if its player
	// is not expected to answer it.
	headStart = 100 * time.Millisecond
)

// mail delivers notifications to each player in order, once each. Sending never waits.
type mail struct {
	ctx    context.Context
	client *client
	// answered is told of each player who takes a notification, which is a sign of life.
	answered func(playerID string)
	sending  sync.WaitGroup
	// deaf says, by token, whether a player let its last result time out.
	deaf *lru.Cache[string, bool]

	mu    sync.Mutex
	boxes map[string]*mailbox // by token, for as long as there is something to send
}

type mailbox struct {
	unsent  []letter
	emptied chan struct{}
	// resultSent is that of the latest result, or nil if the mailbox has held none.
	resultSent chan struct{}
	// lagging is set once somebody has waited for this mailbox to empty. Nobody does again.
	lagging bool
}

type letter struct {
	message
	// sent is closed once the player has answered, or has failed to.
	sent chan struct{}
}

func (l letter) isResult() bool { return l.kind == gameOver }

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
		m.sending.Go(func() { m.drain(to, box) })
	}
	l := letter{note, make(chan struct{})}
	box.unsent = append(box.unsent[max(0, len(box.unsent)+1-maxUnsent):], l)
	if l.isResult() {
		box.resultSent = l.sent
	}
}

func (m *mail) drain(to league.Entrant, box *mailbox) {
	for l, ok := m.next(to.Contact, box); ok; l, ok = m.next(to.Contact, box) {
		m.deliver(to, l)
	}
}

// next takes the oldest notification, or removes the mailbox if it is empty.
func (m *mail) next(to league.Contact, box *mailbox) (l letter, ok bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if len(box.unsent) == 0 || m.ctx.Err() != nil {
		delete(m.boxes, to.Token)
		close(box.emptied)
		return letter{}, false
	}
	l, box.unsent = box.unsent[0], box.unsent[1:]
	return l, true
}

func (m *mail) deliver(to league.Entrant, l letter) {
	defer close(l.sent)
	ctx, cancel := context.WithTimeout(m.ctx, notifyTimeout)
	defer cancel()
	got := m.client.notify(ctx, to.Contact, l.message)
	// A failed notification changes nothing. Nor does a page from a web server that
	// answers at the player's address, since it does not show that the bot is running.
	fromBot := len(bytes.TrimSpace(got.body)) == 0 || parseObject(got.body).Exists()
	if got.succeeded() && fromBot {
		m.answered(to.PlayerID)
	}
	if l.isResult() {
		m.deaf.Add(to.Contact.Token, errors.Is(ctx.Err(), context.DeadlineExceeded))
	}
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

// catchUp waits up to a limit for the player to be sent everything. One that has fallen
// behind is waited for only once.
func (m *mail) catchUp(ctx context.Context, to league.Entrant, limit time.Duration) {
	m.mu.Lock()
	box := m.boxes[to.Contact.Token]
	skip := box == nil || box.lagging
	if !skip {
		box.lagging = true // a box that empties in time is gone anyway
	}
	m.mu.Unlock()
	if !skip {
		awaitClosed(ctx, box.emptied, limit)
	}
}

// clearForMatch lets a player hear the news before its next match. Some players refuse a
// match until they know that the last one is over, so a result that is stuck behind slower
// notifications overtakes them. It waits for at most newsTime and then notifyTimeout, and
// hardly at all for a player that did not answer its last result.
func (m *mail) clearForMatch(ctx context.Context, to league.Entrant) {
	deaf, _ := m.deaf.Get(to.Contact.Token)
	patience := headStart
	if !deaf {
		patience = notifyTimeout
		m.catchUp(ctx, to, newsTime)
	}
	if sent := m.hurryResults(to); sent != nil {
		awaitClosed(ctx, sent, patience)
	}
}

// hurryResults sends the results in a player's mailbox without waiting for the rest. It
// returns the channel of the latest, or nil if there is none.
func (m *mail) hurryResults(to league.Entrant) (sent <-chan struct{}) {
	m.mu.Lock()
	defer m.mu.Unlock()
	box := m.boxes[to.Contact.Token]
	if box == nil {
		return nil
	}
	results := slices.DeleteFunc(slices.Clone(box.unsent), func(l letter) bool { return !l.isResult() })
	box.unsent = slices.DeleteFunc(box.unsent, letter.isResult)
	m.sending.Go(func() {
		for _, l := range results {
			m.deliver(to, l)
		}
	})
	return box.resultSent
}

// awaitClosed returns when the channel is closed, the limit has passed, or ctx has ended.
func awaitClosed(ctx context.Context, done <-chan struct{}, limit time.Duration) {
	select {
	case <-done:
	case <-time.After(limit):
	case <-ctx.Done():
	}
}
