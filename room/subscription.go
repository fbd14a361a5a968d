package room

import (
	"iter"
	"slices"

	"github.com/parlor/parlor/wsproto"
)

// Subscriber has a room's events pushed to it, which spares it a goroutine for
// each room. Its methods are called with the feed locked: they must not block or
// call the feed.
type Subscriber interface {
	// Subscribed comes first, with the room as it stands and the stored events
	// that were asked for. The first event delivered is the one after both.
	Subscribed(feed *Feed, snapshot wsproto.Snapshot, backlog iter.Seq[wsproto.Event])
	// Deliver hands over encoded events, which other subscribers share. After the
	// last ones the subscription is over.
	Deliver(feed *Feed, frames [][]byte, last bool)
}

// Audience is a class of viewers who all get the same bytes.
type Audience struct {
	Seat int
	// Legal asks for the seat's legal actions.
	Legal bool
}

type subscription struct {
	Subscriber
	Audience
}

// Subscribe starts a subscription, in place of any that the subscriber had. With
// a nil since there is no backlog. A since that the room has not reached gives
// SEQUENCE_AHEAD, but subscribes all the same.
func (f *Feed) Subscribe(subscriber Subscriber, audience Audience, since *int) error {
	f.mirror.catchUp()
	defer f.mirror.follow()
	f.mu.Lock()
	defer f.mu.Unlock()
	from := f.past.sequence()
	if since != nil {
		if from = *since; from < 0 {
			return f.checkSequence(from)
		}
	}
	subscriber.Subscribed(f, f.snapshot(audience), f.stored(audience.Seat, from))
	f.unsubscribe(subscriber)
	switch s := (subscription{subscriber, audience}); {
	case f.finished:
	case audience.Seat == Spectator:
		f.subscriptions = append(f.subscriptions, subscription{subscriber, Audience{Seat: Spectator}})
	default:
		f.subscriptions = slices.Insert(f.subscriptions, 0, s)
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

// awaited reports whether anybody is subscribed, or has waited since the last event.
func (f *Feed) awaited() bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return len(f.subscriptions) > 0 || f.grown != nil
}

// deliver encodes events once for each audience, and once for all if they have
// nothing private.
func (f *Feed) deliver(events []event) {
	var public, frames [][]byte
	encoded := make(map[Audience][][]byte)
	for i, s := range f.subscriptions {
		if i == 0 {
			public = make([][]byte, len(events))
		}
		if i == 0 || s.Audience != f.subscriptions[i-1].Audience {
			if frames = encoded[s.Audience]; frames == nil {
				frames = f.encode(events, s.Audience, public)
				encoded[s.Audience] = frames
			}
		}
		s.Deliver(f, frames, f.finished)
	}
	if f.finished {
		f.subscriptions = nil
	}
}

// encode takes from public, and adds to it, the frames that have nothing private.
func (f *Feed) encode(events []event, audience Audience, public [][]byte) [][]byte {
	frames := make([][]byte, len(events))
	for i := range events {
		seen := f.live(&events[i], audience.Seat, audience.Legal)
		if frames[i] = public[i]; frames[i] == nil || len(seen.Private) > 0 {
			frames[i] = seen.AppendJSON(make([]byte, 0, 96+len(seen.Payload)+len(seen.Private)))
		}
		if len(seen.Private) == 0 {
			public[i] = frames[i]
		}
	}
	return frames
}
