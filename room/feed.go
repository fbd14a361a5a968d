package room

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"iter"
	"math"
	"runtime"
	"slices"
	"sync"

	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/wsproto"
)

// PageSize is the most events that one call of [Feed.Next] returns.
const PageSize = 1000

// Feed holds the committed events of a room, live or finished, and is the way to
// follow those that are to come. It is safe for concurrent use.
//
// A feed answers from memory. Only the methods that take a context wait.
// Methods that show events take the viewer's seat, from [Feed.SeatOf], or
// [Spectator]. What they return shares memory with the feed and must not be changed.
type Feed struct {
	header Header
	// onWait, if set, is called without the lock whenever somebody begins to wait for
	// events. It must not block.
	onWait func()

	// The goroutine that appends is the only writer, so it reads these without the lock.
	mu       sync.Mutex
	history  compactHistory
	players  []Seat
	finished bool
	// legal holds, by seat, the legal actions of those that have yet to act.
	legal [][]byte

	// endedElsewhere is set if the room is known to have ended, but its last events
	// have not been appended because nobody has asked for them.
	endedElsewhere bool
	// invalid is set once the events are known not to be those of the log.
	invalid error

	// state caches the result of project, as of state.Sequence.
	state          wsproto.RoomState
	stateHasCopies bool
	// grown is closed at the next append. It is nil unless somebody waits.
	grown chan struct{}
	// timedOut is like grown, but is closed only at a timeout or at the end.
	timedOut chan struct{}
	// subscriptions lists players before spectators, so that players hear first.
	subscriptions []subscription
}

func newFeed(c creation, stored history) *Feed {
	f := &Feed{header: c.Header, players: c.Players}
	f.grow(stored)
	return f
}

func (f *Feed) grow(more history) {
	f.history.add(more)
	for _, in := range more.inputs {
		if in.kind == inputJoin {
			var player Seat
			_ = json.Unmarshal(in.data, &player) // if the input is damaged, the seat has no player
			f.players = append(slices.Clip(f.players), player)
		}
	}
	f.finished = f.finished || more.ended()
}

// append makes committed events visible.
func (f *Feed) append(committed history, legal [][]byte) {
	f.mu.Lock()
	defer f.mu.Unlock()
	timeoutBefore := f.history.timeout
	f.grow(committed)
	f.legal = legal
	f.deliver(committed.events)
	if !f.finished {
		f.history.compress()
	}
	wake(&f.grown)
	if f.finished || f.history.timeout != timeoutBefore {
		wake(&f.timedOut)
	}
}

// invalidate ends every subscription and wait with an error, and fails later ones.
func (f *Feed) invalidate(cause error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.invalid = cause
	for _, s := range f.subscriptions {
		s.Deliver(f, roomlog.Delivery{Last: true, Err: cause})
	}
	f.subscriptions = nil
	f.wakeWaiters()
}

func (f *Feed) isInvalid() bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.invalid != nil
}

func (f *Feed) markEndedElsewhere() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.endedElsewhere = true
}

// wakeWaiters needs the lock.
func (f *Feed) wakeWaiters() {
	wake(&f.grown)
	wake(&f.timedOut)
}

// wake closes and clears one of a feed's channels, if anybody waits on it. It needs the lock.
func wake(signal *chan struct{}) {
	if *signal != nil {
		close(*signal)
		*signal = nil
	}
}

func (f *Feed) notifyWait() {
	if f.onWait != nil {
		f.onWait()
	}
}

func (f *Feed) sequence() int { return f.newest().sequence }

func (f *Feed) newest() position {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.history.newest()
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

// Status returns the room's stage. It is far cheaper than [Feed.State].
func (f *Feed) Status() wsproto.Status {
	f.mu.Lock()
	defer f.mu.Unlock()
	switch {
	case f.finished || f.endedElsewhere:
		return wsproto.StatusFinished
	case f.history.started:
		return wsproto.StatusActive
	default:
		return wsproto.StatusWaiting
	}
}

// Events returns the events after since that the feed has now, marked as replayed.
// Each is rendered only when it is read, and reading holds up nothing. A since that
// the room has not reached fails with SEQUENCE_AHEAD. Once the match has ended they have
// every player's notes, unless its record is closed.
func (f *Feed) Events(seat, since int) (iter.Seq[wsproto.Event], error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.backlog(seat, since), f.checkSequence(since)
}

// backlog needs the lock, but the sequence that it returns does not.
func (f *Feed) backlog(seat, since int) iter.Seq[wsproto.Event] {
	events, notesArePublic := f.history.eventsAfter(since), f.notesInReplayArePublic()
	return func(yield func(wsproto.Event) bool) {
		// The archive shares a large feed between readers only while one of them holds it.
		defer runtime.KeepAlive(f)
		for e := range events {
			seen := e.seenBy(seat, notesArePublic)
			seen.Replay = true
			if !yield(seen) {
				return
			}
		}
	}
}

func (f *Feed) checkSequence(since int) error {
	last := f.history.sequence()
	switch {
	case since < 0:
		return wsproto.Errorf(wsproto.CodeMalformed, "sinceSeq must not be negative")
	case since > last:
		return wsproto.Errorf(wsproto.CodeSequenceAhead, "sinceSeq is %d, but room %s has only reached %d", since, f.header.ID, last).
			With("sequence", last)
	}
	return nil
}

// Next returns up to [PageSize] events after since, and waits if there are none
// yet. The open turn's event includes the seat's legal actions. After a room's last
// event, Next returns [io.EOF]. The events have the notes that the seat could read
// during the match.
func (f *Feed) Next(ctx context.Context, seat, since int) ([]wsproto.Event, error) {
	for {
		events, grown, err := f.poll(seat, since)
		if grown == nil {
			return events, err
		}
		f.notifyWait()
		select {
		case <-grown:
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		}
	}
}

// Wait returns nil once the room has finished.
func (f *Feed) Wait(ctx context.Context) error {
	_, err := f.Next(ctx, Spectator, math.MaxInt)
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// poll returns events, or an error, or else a channel to wait on.
func (f *Feed) poll(seat, since int) ([]wsproto.Event, <-chan struct{}, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	switch {
	case f.invalid != nil:
		return nil, nil, f.invalid
	case since < f.history.sequence():
		return f.page(seat, since), nil, nil
	case f.finished:
		return nil, nil, io.EOF
	case f.grown == nil:
		f.grown = make(chan struct{})
	}
	return nil, f.grown, nil
}

func (f *Feed) page(seat, since int) (page []wsproto.Event) {
	for e := range f.history.eventsAfter(since) {
		page = append(page, f.render(e, Audience{Seat: seat, Legal: true}, new([]byte)))
		if len(page) == PageSize {
			break
		}
	}
	return page
}

// render returns an event for a viewer who follows the room live. If the event
// opened the present turn, it gets the viewer's legal actions. See
// [event.renderFor] for scratch.
func (f *Feed) render(e *event, audience Audience, scratch *[]byte) wsproto.Event {
	var legal []byte
	if audience.Legal && e.seq == f.history.turn && audience.Seat != Spectator {
		legal = at(f.legal, audience.Seat)
	}
	seen := e.renderFor(audience.Seat, legal, f.header.Options.LiveNotes, scratch)
	if audience.OmitViews {
		return withoutViews(seen)
	}
	return seen
}
