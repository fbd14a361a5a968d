package room

import (
	"errors"
	"sync"
	"time"

	"github.com/parlor/parlor/wsproto"
)

const (
	// A command waits this long for its room to have an owner that answers, which
	// outlasts a takeover. A simple bot never sends an action twice.
	forwardPatience = 15 * time.Second
	forwardRetry    = 100 * time.Millisecond
)

// forwarder sends a room's commands to its owner one at a time, which keeps their
// order across retries. Its goroutine exists only while there are any.
type forwarder struct {
	mu      sync.Mutex
	waiting []request // the first is under way
}

// submit is [Hub.Submit] in a cluster.
func (m *mirror) submit(command Command, reply func(wsproto.Ack, error)) {
	f := &m.forwarder
	f.mu.Lock()
	direct := len(f.waiting) == 0 && !m.remote()
	f.mu.Unlock()
	if !direct {
		m.forward(command, reply)
		return
	}
	m.place.submit(command, func(ack wsproto.Ack, err error) {
		if errors.Is(err, ErrNotOwner) {
			m.forward(command, reply)
		} else {
			reply(ack, err)
		}
	})
}

func (m *mirror) forward(command Command, reply func(wsproto.Ack, error)) {
	f := &m.forwarder
	f.mu.Lock()
	err := checkQueued(f.waiting, command)
	if err == nil {
		if f.waiting = append(f.waiting, request{Command: command, received: time.Now(), reply: reply}); len(f.waiting) == 1 {
			go m.forwardAll(f.waiting[0])
		}
	}
	f.mu.Unlock()
	if err != nil {
		reply(wsproto.Ack{}, err)
	}
}

func (m *mirror) forwardAll(next request) {
	for f, more := &m.forwarder, true; more; {
		next.reply(m.deliver(next.Command, next.received.Add(forwardPatience)))
		f.mu.Lock()
		if f.waiting = f.waiting[1:]; len(f.waiting) > 0 {
			next = f.waiting[0]
		} else {
			f.waiting, more = nil, false
		}
		f.mu.Unlock()
	}
}

// deliver tries until the room answers, wherever it runs by then.
func (m *mirror) deliver(command Command, giveUp time.Time) (wsproto.Ack, error) {
	// Only an action with an id is safe to send twice.
	clientsID := command.ActionID
	if command.Verb == Act && clientsID == "" {
		command.ActionID = NewID()
	}
	for attempt := 0; ; attempt++ {
		ack, err := m.attempt(command)
		if !errors.Is(err, ErrNotOwner) {
			// The events come before the answer. Only an ack says how far they go.
			if m.reach(ack.Sequence, 0); ack.Sequence == 0 {
				m.refreshNow()
			}
			ack.ActionID, ack.Duplicate = clientsID, ack.Duplicate && clientsID != ""
			return ack, err
		}
		if time.Now().After(giveUp) {
			return wsproto.Ack{}, wsproto.Errorf(wsproto.CodeRoomUnreachable,
				"the node that runs room %s does not answer; the command may have been applied, so send it again with the same actionId", command.RoomID)
		}
		select {
		case <-time.After(min(time.Duration(attempt), 1) * forwardRetry):
			m.refreshNow() // it may have ended
		case <-m.hub.closing:
			return wsproto.Ack{}, errRestarting
		}
	}
}

func (m *mirror) attempt(command Command) (wsproto.Ack, error) {
	switch {
	case m.feed.complete():
		return m.feed.answerFinished(&command)
	case m.remote():
		return m.hub.config.Peers.Forward(command)
	}
	answered := make(chan answer, 1)
	m.place.submit(command, func(ack wsproto.Ack, err error) { answered <- answer{ack, err} })
	a := <-answered
	return a.ack, a.err
}
