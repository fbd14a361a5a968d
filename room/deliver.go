package room

import (
	"bytes"
	"sync"

	"github.com/parlor/parlor/internal/roomlog"
)

// deliver pushes events to every subscriber. A player's frames are its own, so they are
// encoded into borrowed memory for it to copy. Spectators can be thousands, so each
// audience of them shares one lasting copy.
func (f *Feed) deliver(events []event) {
	if len(f.subscriptions) == 0 {
		return
	}
	encoder := frameEncoders.Get().(*frameEncoder)
	defer frameEncoders.Put(encoder)
	var sharedWithViews, sharedWithoutViews [][]byte
	for _, s := range f.subscriptions {
		if s.Seat != Spectator {
			s.Deliver(f, roomlog.Delivery{Frames: encoder.encode(f, events, s.Audience), Last: f.finished})
			continue
		}
		shared := &sharedWithViews
		if s.OmitViews {
			shared = &sharedWithoutViews
		}
		if *shared == nil {
			*shared = cloneFrames(encoder.encode(f, events, s.Audience))
		}
		s.Deliver(f, roomlog.Delivery{Frames: *shared, Shared: true, Last: f.finished})
	}
	if f.finished {
		f.subscriptions = nil
	}
}

// frameEncoder encodes events into memory that it reuses.
type frameEncoder struct {
	frames [][]byte
	// data holds the frames, and private the private part of the one being encoded.
	data, private []byte
}

var frameEncoders = sync.Pool{New: func() any { return new(frameEncoder) }}

// encode returns the frames for one audience. They are valid until the next call.
func (e *frameEncoder) encode(f *Feed, events []event, audience Audience) [][]byte {
	e.frames, e.data = e.frames[:0], e.data[:0]
	for i := range events {
		start := len(e.data)
		e.data = f.render(&events[i], audience, &e.private).AppendJSON(e.data)
		e.frames = append(e.frames, e.data[start:])
	}
	return e.frames
}

func cloneFrames(frames [][]byte) [][]byte {
	clones := make([][]byte, len(frames))
	for i, frame := range frames {
		clones[i] = bytes.Clone(frame)
	}
	return clones
}
