package room

import (
	"iter"
	"slices"

	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/wsproto"
)

// Subscriber has a room's events pushed to it, so that a socket in many rooms needs
// no goroutine for each. It is for Parlor's own gateway; other programs follow a room
// with [Feed.Next].
//
// Its methods are called with the feed locked, which is what makes subscribing
// atomic with reading the backlog. So they may only queue what they are given: they
// must not block, do I/O or call the feed.
type Subscriber interface {
	// Subscribed comes first, with the room as it stands and the stored events that
	// were asked for, which are not yet trimmed for the audience. The first event
	// delivered is the one after both.
	Subscribed(feed *Feed, snapshot wsproto.Snapshot, backlog iter.Seq[wsproto.Event])
	// Deliver hands over the events of one commit.
	Deliver(feed *Feed, delivery roomlog.Delivery)
}

type subscription struct {
	Subscriber
	Audience
}

// Subscribe starts a subscription, in place of any that the subscriber had. With
// a nil since there is no backlog. A since that the room has not reached gives
// SEQUENCE_AHEAD, but subscribes all the same.
func (f *Feed) Subscribe(subscriber Subscriber, audience Audience, since *int) error {
	defer f.notifyWait()
	f.mu.Lock()
	defer f.mu.Unlock()
	from := f.history.sequence()
	if since != nil {
		from = *since
	}
	switch {
	case f.invalid != nil:
		return f.invalid
	case from < 0:
		return f.checkSequence(from)
	}
	subscriber.Subscribed(f, f.snapshot(audience), f.backlog(audience.Seat, from))
	f.unsubscribe(subscriber)
	switch {
	case f.finished:
	case audience.Seat == Spectator:
		audience.Legal = false // spectators have none, and so can share their frames
		f.subscriptions = append(f.subscriptions, subscription{subscriber, audience})
	default:
		f.subscriptions = slices.Insert(f.subscriptions, 0, subscription{subscriber, audience})
	}
	return f.checkSequence(from)
}

// Unsubscribe ends a subscription, if there is one.
func (f *Feed) Unsubscribe(subscriber Subscriber) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.unsubscribe(subscriber)
}

func (f *Feed) unsubscribe(subscriber Subscriber) {
	f.subscriptions = slices.DeleteFunc(f.subscriptions, func(s subscription) bool { return s.Subscriber == subscriber })
}

// Spectators counts the subscribers that have no seat.
func (f *Feed) Spectators() int {
	f.mu.Lock()
	defer f.mu.Unlock()
	players := slices.IndexFunc(f.subscriptions, func(s subscription) bool { return s.Seat == Spectator })
	if players < 0 {
		return 0
	}
	return len(f.subscriptions) - players
}

// awaited reports whether anybody is subscribed, has waited since the last event, or waits for a timeout.
func (f *Feed) awaited() bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return len(f.subscriptions) > 0 || f.grown != nil || f.timedOut != nil
}
