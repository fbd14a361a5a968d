package room

import (
	"encoding/json"
	"strconv"
	"time"

	"github.com/parlor/parlor/wsproto"
)

// event is an entry in a room's sequence, secrets included. It is immutable.
type event struct {
	seq     int
	at      int64 // Unix milliseconds
	typ     string
	public  part
	private []part // by seat; shorter, or with empty parts, if seats have none
}

// part is a JSON object. If it carries a view, that is its last member, "state".
type part struct {
	object  []byte
	viewLen int
}

// seenBy returns the event as a seat or a spectator may see it, with the seat's
// legal actions if any are given. Every event and view leaves the package
// through here, so this is the one place that keeps secrets.
func (e *event) seenBy(seat int, legal []byte) wsproto.Event {
	seen := wsproto.Event{Type: e.typ, Sequence: e.seq, At: timeAt(e.at), Payload: e.public.object}
	if seat == Spectator {
		return seen
	}
	if seat < len(e.private) {
		seen.Private = e.private[seat].object
	}
	if len(seen.Private) == 0 && e.public.viewLen > 0 {
		// A game without secrets stores its view once, not once for each seat.
		seen.Private = newPart(seatObject(seat), nil, e.public.view()).object
	}
	if legal != nil {
		seen.Private = withMember(seen.Private, "legalActions", legal)
	}
	return seen
}

// newPart joins the room's members, the game's, and a view; the last two may be
// nil. The game's come first, so that they cannot override the room's.
func newPart(ours, games, view []byte) part {
	object := joinObjects(games, ours)
	if view != nil {
		object = withMember(object, "state", view)
	}
	return part{object, len(view)}
}

func (p part) view() []byte {
	if p.viewLen == 0 {
		return nil
	}
	end := len(p.object) - 1
	return p.object[end-p.viewLen : end : end]
}

// decode reads all members but the view, which can be large.
func (p part) decode(into any) error {
	object := p.object
	if p.viewLen > 0 {
		end := len(object) - len(`,"state":}`) - p.viewLen
		object = append(object[:end:end], '}')
	}
	return json.Unmarshal(object, into)
}

func seatObject(seat int) []byte {
	return append(strconv.AppendInt([]byte(`{"seat":`), int64(seat), 10), '}')
}

// joinObjects returns the members of two compact objects in one. The second must
// not be empty.
func joinObjects(first, second []byte) []byte {
	if len(first) <= len("{}") {
		return second
	}
	joined := make([]byte, 0, len(first)+len(second)-1)
	return append(append(append(joined, first[:len(first)-1]...), ','), second[1:]...)
}

// withMember returns a copy of a compact object, not empty, with one more member.
func withMember(object []byte, name string, value []byte) []byte {
	grown := make([]byte, 0, len(object)+len(name)+len(value)+len(`,"":`))
	grown = append(append(grown, object[:len(object)-1]...), `,"`...)
	return append(append(append(append(grown, name...), `":`...), value...), '}')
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
