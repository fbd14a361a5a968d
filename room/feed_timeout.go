package room

import (
	"context"
	"io"

	"github.com/parlor/parlor/wsproto"
)

// NextTimeout returns the first turn_timed_out after since, as a spectator sees it, and
// waits if there is none yet. Unlike [Feed.Next] it is not woken by moves, so waiting costs
// the room nothing. It returns [io.EOF] if the room has ended without one.
func (f *Feed) NextTimeout(ctx context.Context, since int) (wsproto.Event, error) {
	for {
		timeout, timedOut, err := f.pollTimeout(since)
		if timedOut == nil {
			return timeout, err
		}
		f.notifyWait()
		select {
		case <-timedOut:
		case <-ctx.Done():
			return wsproto.Event{}, context.Cause(ctx)
		}
	}
}

// pollTimeout returns an event, or an error, or else a channel to wait on.
func (f *Feed) pollTimeout(since int) (wsproto.Event, <-chan struct{}, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.invalid != nil {
		return wsproto.Event{}, nil, f.invalid
	}
	if since < f.history.timeout { // otherwise past turns would be decompressed for nothing
		for e := range f.history.eventsAfter(since) {
			if e.typ == wsproto.TypeTurnTimedOut {
				return e.seenBy(Spectator, false), nil, nil
			}
		}
	}
	if f.finished {
		return wsproto.Event{}, nil, io.EOF
	}
	if f.timedOut == nil {
		f.timedOut = make(chan struct{})
	}
	return wsproto.Event{}, f.timedOut, nil
}
