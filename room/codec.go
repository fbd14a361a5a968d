package room

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"math"
	"sync"
)

// One of these formats begins each stored record. They differ only in that the second
// has a note, so a move without one pays nothing for it.
//
//	record = format kind at waited seat actionID data seq count event… [note]
//	event  = type part count part…
//	part   = object viewLen
//	note   = text eval dropped
//
// Numbers are unsigned varints; strings and JSON are a length and bytes. An eval is a
// string that is empty, or holds the eight bytes of a float64.
const (
	formatPlain    = 1
	formatWithNote = 2
)

// buffers pools the byte slices that histories are encoded into.
var buffers = sync.Pool{New: func() any { return new([]byte) }}

func borrowBuffer() *[]byte {
	buffer := buffers.Get().(*[]byte)
	*buffer = (*buffer)[:0]
	return buffer
}

// appendTo appends the history as the log stores it. Records are self-contained, so
// the encodings of consecutive parts of a history can simply be concatenated.
func (h history) appendTo(data []byte) []byte {
	w := encoder(data)
	for in, events := range h.records() {
		format := int64(formatPlain)
		if in.note != nil {
			format = formatWithNote
		}
		w = w.number(format).text(string(in.kind)).number(in.at).number(in.waited).number(int64(in.seat))
		w = w.text(in.actionID).bytes(in.data).number(int64(in.seq)).number(int64(len(events)))
		for _, e := range events {
			w = w.text(e.typ).part(e.public).number(int64(len(e.private)))
			for _, p := range e.private {
				w = w.part(p)
			}
		}
		if in.note != nil {
			w = w.note(in.note)
		}
	}
	return w
}

type encoder []byte

func (w encoder) number(n int64) encoder { return binary.AppendUvarint(w, uint64(n)) }
func (w encoder) text(s string) encoder  { return append(w.number(int64(len(s))), s...) }
func (w encoder) bytes(b []byte) encoder { return append(w.number(int64(len(b))), b...) }
func (w encoder) part(p part) encoder    { return w.bytes(p.object).number(int64(p.viewLen)) }

func (w encoder) note(n *note) encoder {
	var eval []byte
	if n.eval != nil {
		eval = binary.BigEndian.AppendUint64(make([]byte, 0, 8), math.Float64bits(*n.eval))
	}
	var dropped int64
	if n.dropped {
		dropped = 1
	}
	return w.text(n.text).bytes(eval).number(dropped)
}

var errCorrupt = errors.New("the stored room is damaged, or is from a newer version")

// decodeHistory decodes consecutive records. The result shares data's memory. If
// data is damaged, it returns the records before the damage, and an error.
func decodeHistory(data []byte) (history, error) {
	var h history
	for r := (decoder{rest: data}); len(r.rest) > 0; {
		format := r.number()
		in := input{kind: inputKind(r.bytes()), at: r.number(), waited: r.number(), seat: r.count(maxStoredSeats)}
		in.actionID, in.data, in.seq = string(r.bytes()), r.bytes(), r.count(math.MaxInt32)
		events := h.events
		for i := range r.count(len(r.rest)) {
			e := event{seq: in.seq + i, at: in.at, typ: string(r.bytes()), public: r.part()}
			for range r.count(maxStoredSeats) {
				e.private = append(e.private, r.part())
			}
			events = append(events, e)
		}
		if format == formatWithNote {
			in.note = r.note(in.seat)
		}
		known := format == formatPlain || format == formatWithNote
		follows := len(h.events) == 0 || in.seq == h.sequence()+1
		if r.failed || !known || !follows || len(events) == len(h.events) {
			return h, errCorrupt
		}
		events[len(h.events)].note = in.note
		h.inputs, h.events = append(h.inputs, in), events
	}
	return h, nil
}

// decodeRoom decodes a stored room from its first record on. If a later record is
// damaged, it returns those before it along with the error.
func decodeRoom(data []byte) (creation, history, error) {
	stored, err := decodeHistory(data)
	if len(stored.inputs) == 0 || stored.inputs[0].seq != 1 {
		return creation{}, history{}, errCorrupt
	}
	var c creation
	if err := json.Unmarshal(stored.inputs[0].data, &c); err != nil || c.ID == "" {
		return creation{}, history{}, errCorrupt
	}
	return c, stored, err
}

const maxStoredSeats = 255

// decoder returns zeros once it has failed, so that callers check only at the end.
type decoder struct {
	rest   []byte
	failed bool
}

func (r *decoder) fail() { r.rest, r.failed = nil, true }

func (r *decoder) number() int64 {
	n, size := binary.Uvarint(r.rest)
	if size <= 0 || int64(n) < 0 {
		r.fail()
		return 0
	}
	r.rest = r.rest[size:]
	return int64(n)
}

func (r *decoder) count(limit int) int {
	n := r.number()
	if n > int64(limit) {
		r.fail()
		return 0
	}
	return int(n)
}

func (r *decoder) bytes() []byte {
	n := r.number()
	if n > int64(len(r.rest)) {
		r.fail()
		return nil
	}
	b := r.rest[:n:n]
	r.rest = r.rest[n:]
	return b
}

func (r *decoder) part() part {
	object := r.bytes()
	return part{object, r.count(max(0, len(object)-len(`{,"state":}`)))}
}

func (r *decoder) note(author int) *note {
	n := &note{author: author, text: string(r.bytes())}
	eval := r.bytes()
	switch len(eval) {
	case 0:
	case 8:
		n.eval = new(math.Float64frombits(binary.BigEndian.Uint64(eval)))
	default:
		r.fail()
	}
	n.dropped = r.count(1) == 1
	return n
}
