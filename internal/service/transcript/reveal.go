package transcript

import (
	"encoding/json"
	"iter"

	"github.com/parlor/parlor/internal/service/decode"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// hasOpenSecrets reports whether a match had secrets that its record now gives to everybody.
func hasOpenSecrets(header room.Header, state wsproto.RoomState) bool {
	return header.Secrets && !header.ClosedRecord && state.Status == wsproto.StatusFinished
}

// revealed returns the events with the mover's private part on each move in (since, until].
func revealed(feed *room.Feed, events iter.Seq[wsproto.Event], since, until int) (iter.Seq[wsproto.Event], error) {
	private := make(map[int]json.RawMessage) // by sequence
	for seat := range feed.Players() {
		seen, err := feed.Events(seat, since)
		if err != nil {
			return nil, err
		}
		for event := range seen {
			if event.Sequence > until {
				break
			}
			if event.Type == wsproto.TypeActionApplied && decode.Trusted[wsproto.ActionApplied](event.Payload).Seat == seat {
				private[event.Sequence] = event.Private
			}
		}
	}
	return func(yield func(wsproto.Event) bool) {
		for event := range events {
			if part, ok := private[event.Sequence]; ok {
				event.Private = part
			}
			if !yield(event) {
				return
			}
		}
	}, nil
}
