package room

import (
	"context"
	"encoding/json"
	"io"
	"iter"
	"math"
	"runtime"
	"slices"
	"sync"

	"github.com/parlor/parlor/wsproto"
)

// PageSize is the most events that one call of [Feed.Next] returns.
const PageSize = 1000

// Feed is the durable past of a room, live or finished, and the way to follow
// its future. It is safe for concurrent use.
//
// Its methods take the viewer's seat, from [Feed.SeatOf], or [Spectator]. What
// they return shares memory with the feed and must not be changed.
type Feed struct {
	header Header
	// mirror is set in a cluster, where the room may be run by another node.
	mirror *mirror

	// Whoever appends, as the only writer, reads these without the lock.
	mu       sync.Mutex
	past     past
	players  []Seat
	finished bool
	// unreadEnd is set on a mirror that knows of the end but has not read it.
	unreadEnd bool
	legal     [][]byte // by seat, for those that have yet to act

	state         wsproto.RoomState // as of its Sequence
	grown         chan struct{}     // closed at the next append, if anybody waits
	subscriptions []subscription    // players first
}

func newFeed(c creation, stored history) *Feed {
	f := &Feed{header: c.Header, players: c.Players}
	f.grow(stored)
	return f
}

func (f *Feed) grow(batch history) {
	f.past.add(batch)
	for _, in := range batch.inputs {
		if in.kind == inputJoin {
			var player Seat
			_ = json.Unmarshal(in.data, &player) // a damaged seat stays nobody's
			f.players = append(slices.Clip(f.players), player)
		}
	}
	f.finished = f.finished || batch.ended()
}

// append makes committed events visible.
func (f *Feed) append(batch history, legal [][]byte) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.grow(batch)
	f.legal = legal
	f.deliver(batch.events)
	if !f.finished {
		f.past.pack()
	}
	if f.grown != nil {
		close(f.grown)
		f.grown = nil
	}
}

func (f *Feed) sequence() int {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.past.sequence()
}

// complete reports whether the feed holds the room's last event.
func (f *Feed) complete() bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.finished
}

// Header returns what was fixed when the room was made.
func (f *Feed) Header() Header { return f.header }

// Players returns those who are seated, by seat.
func (f *Feed) Players() []Seat {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.players
}

// SeatOf returns the player's first seat, or [Spectator].
func (f *Feed) SeatOf(playerID string) int {
	if playerID == "" {
		return Spectator
	}
	return seatOf(f.Players(), playerID)
}

// Status returns the room's stage. It is far cheaper than a snapshot.
func (f *Feed) Status() wsproto.Status {
	f.mu.Lock()
	defer f.mu.Unlock()
	switch {
	case f.finished || f.unreadEnd:
		return wsproto.StatusFinished
	case f.past.started:
		return wsproto.StatusActive
	default:
		return wsproto.StatusWaiting
	}
}

// Events returns the events stored so far after since, marked as replayed. They
// are rendered only as they are read, and can be read at leisure.
func (f *Feed) Events(seat, since int) (iter.Seq[wsproto.Event], error) {
	f.mirror.catchUp()
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.stored(seat, since), f.checkSequence(since)
}

func (f *Feed) stored(seat, since int) iter.Seq[wsproto.Event] {
	events := f.past.eventsAfter(since)
	return func(yield func(wsproto.Event) bool) {
		defer runtime.KeepAlive(f) // the archive shares it for as long as it is held
		for e := range events {
			seen := e.seenBy(seat, nil)
			if seen.Replay = true; !yield(seen) {
				return
			}
		}
	}
}

func (f *Feed) checkSequence(since int) error {
	switch last := f.past.sequence(); {
	case since < 0:
		return wsproto.Errorf(wsproto.CodeMalformed, "sinceSeq must not be negative")
	case since > last:
		return wsproto.Errorf(wsproto.CodeSequenceAhead, "sinceSeq is %d, but room %s has only reached %d", since, f.header.ID, last).
			With("sequence", last)
	}
	return nil
}

// Next returns up to [PageSize] events after since, waiting if there are none
// yet. They are as a live subscriber gets them, so the open turn has the seat's
// legal actions. After a room's last event it returns [io.EOF].
func (f *Feed) Next(ctx context.Context, seat, since int) ([]wsproto.Event, error) {
	for {
		events, grown, err := f.poll(seat, since)
		if grown == nil {
			return events, err
		}
		select {
		case <-grown:
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		}
	}
}

// Wait returns once the room has finished, or with the reason why ctx ended.
func (f *Feed) Wait(ctx context.Context) error {
	for {
		_, grown, _ := f.poll(Spectator, math.MaxInt)
		if grown == nil {
			return nil
		}
		select {
		case <-grown:
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}

// poll returns events, or an error, or else a channel to wait on.
func (f *Feed) poll(seat, since int) ([]wsproto.Event, <-chan struct{}, error) {
	f.mirror.catchUp()
	defer f.mirror.follow()
	f.mu.Lock()
	defer f.mu.Unlock()
	switch {
	case since < f.past.sequence():
		var page []wsproto.Event
		for e := range f.past.eventsAfter(since) {
			if page = append(page, f.live(e, seat, true)); len(page) == PageSize {
				break
			}
		}
		return page, nil, nil
	case f.finished:
		return nil, nil, io.EOF
	case f.grown == nil:
		f.grown = make(chan struct{})
	}
	return nil, f.grown, nil
}

// live returns an event for a viewer who may still answer it.
func (f *Feed) live(e *event, seat int, withLegal bool) wsproto.Event {
	if withLegal && e.seq == f.past.turn && seat != Spectator {
		return e.seenBy(seat, at(f.legal, seat))
	}
	return e.seenBy(seat, nil)
}
