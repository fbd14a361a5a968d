package room

import (
	"encoding/json"
	"slices"
	"time"

	"github.com/parlor/parlor/wsproto"
)

// event is an entry in a room's sequence, secrets included. It is immutable.
type event struct {
	seq     int
	at      int64 // Unix milliseconds
	typ     string
	public  part
	private []part // indexed by seat; a seat with no private part has an empty entry or none
	note    *note  // that of the input, on its first event
}

// part is the public or a private part of an event, as a JSON object. If it carries
// a view, that is its last field, "state", and is viewLen bytes long. So the view
// can be sliced out without parsing.
type part struct {
	object  []byte
	viewLen int
}

// seenBy is [event.renderFor] without legal actions, and with a result that may be kept.
func (e *event) seenBy(seat int, notesArePublic bool) wsproto.Event {
	return e.renderFor(seat, nil, notesArePublic, new([]byte))
}

// renderFor returns the event as a seat or a spectator may see it, with the seat's
// legal actions if any are given. Every event, view and note leaves the package
// through here, so this is the one place that keeps secrets.
//
// A private part that has to be put together overwrites scratch, which grows as needed.
func (e *event) renderFor(seat int, legal []byte, notesArePublic bool, scratch *[]byte) wsproto.Event {
	seen := wsproto.Event{Type: e.typ, Sequence: e.seq, At: timeAt(e.at), Payload: e.public.object}
	e.note.showTo(&seen, seat, notesArePublic)
	if seat == Spectator {
		return seen
	}
	if seat < len(e.private) {
		seen.Private = e.private[seat].object
	}
	own, view := []byte(seen.Private), []byte(nil)
	if len(own) == 0 && e.public.viewLen > 0 {
		// A game without secrets stores its view once, not once for each seat.
		own, view = appendSeat(make([]byte, 0, 16), seat), e.public.view()
	}
	if view != nil || legal != nil {
		private := slices.Grow((*scratch)[:0], len(own)+len(view)+len(legal)+len(`,"state":,"legalActions":`))
		*scratch = appendField(appendField(append(private, own...), "state", view), "legalActions", legal)
		seen.Private = *scratch
	}
	return seen
}

func (e *event) size() int {
	size := len(e.public.object)
	if e.note != nil {
		size += len(e.note.text)
	}
	for _, p := range e.private {
		size += len(p.object)
	}
	return size
}

// newPart merges the room's fields, the game's fields and a view into one object.
// The last two may be nil. The game's fields come first: JSON parsers keep the last
// of two fields with one name, so a game cannot override the room's.
func newPart(ours, games, view []byte) part {
	object := make([]byte, 0, len(games)+len(ours)+len(`,"state":`)+len(view))
	if len(games) > len("{}") {
		object, ours = append(append(object, games[:len(games)-1]...), ','), ours[1:]
	}
	return part{appendField(append(object, ours...), "state", view), len(view)}
}

func (p part) view() []byte {
	if p.viewLen == 0 {
		return nil
	}
	end := len(p.object) - 1
	return p.object[end-p.viewLen : end : end]
}

// withoutView returns the object without its view, which can be large.
func (p part) withoutView() []byte {
	if p.viewLen == 0 {
		return p.object
	}
	end := len(p.object) - len(`,"state":}`) - p.viewLen
	return append(p.object[:end:end], '}')
}

// decode reads all fields but the view.
func (p part) decode(into any) error { return json.Unmarshal(p.withoutView(), into) }

func appendSeat(b []byte, seat int) []byte {
	return append(appendInt(append(b, `{"seat":`...), seat), '}')
}

// appendField adds a field to a compact JSON object that already has at least one.
// It does nothing if value is nil.
func appendField(object []byte, name string, value []byte) []byte {
	if value == nil {
		return object
	}
	object = append(append(object[:len(object)-1], `,"`...), name...)
	return append(append(append(object, `":`...), value...), '}')
}

// mustJSON encodes one of our own types. It panics only if a game has handed us
// JSON that is not valid, which aborts that match.
func mustJSON(value any) []byte {
	data, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	return data
}

func timeAt(ms int64) wsproto.Time { return wsproto.Time{Time: time.UnixMilli(ms).UTC()} }
