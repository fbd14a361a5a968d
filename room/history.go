package room

import (
	"encoding/json"
	"iter"
	"slices"

	"github.com/parlor/parlor/wsproto"
)

// inputKind says what an input is. The values are stored.
type inputKind string

const (
	inputCreate   inputKind = "create" // data is a creation
	inputJoin     inputKind = "join"   // data is a Seat
	inputAccept   inputKind = "accept"
	inputReady    inputKind = "ready"
	inputAction   inputKind = "action" // data is the action
	inputReject   inputKind = "reject" // data is a rejection
	inputResign   inputKind = "resign"
	inputDeadline inputKind = "deadline"
	inputReset    inputKind = "reset"
	inputAbort    inputKind = "abort" // data is a string that says why
)

// input is one thing that happens to a table, such as an action or a deadline. A
// room's seed and inputs determine its events.
type input struct {
	kind     inputKind
	at       int64 // when it was applied, in Unix milliseconds
	waited   int64 // how long before that it was received
	seat     int
	actionID string
	data     json.RawMessage
	note     *note // nil unless an action came with one
	// seq is the sequence of the first event that it caused. An input that causes
	// none is not kept.
	seq int
}

// history is consecutive inputs of a room and the events that they caused. It is
// only appended to, so a copy of the struct is a snapshot that needs no lock.
type history struct {
	inputs []input
	events []event
}

func (h *history) add(more history) {
	h.inputs = append(h.inputs, more.inputs...)
	h.events = append(h.events, more.events...)
}

// records yields each input with its events.
func (h history) records() iter.Seq2[input, []event] {
	return func(yield func(input, []event) bool) {
		events := h.events
		for i, in := range h.inputs {
			count := len(events)
			if i+1 < len(h.inputs) {
				count = h.inputs[i+1].seq - in.seq
			}
			if !yield(in, events[:count]) {
				return
			}
			events = events[count:]
		}
	}
}

// sequence is that of the newest event, or 0.
func (h history) sequence() int {
	if len(h.events) == 0 {
		return 0
	}
	return h.events[len(h.events)-1].seq
}

// eventAt returns the event with that sequence, or nil if the run does not hold it.
func (h history) eventAt(sequence int) *event {
	i := len(h.events) - 1 - (h.sequence() - sequence)
	if i < 0 || i >= len(h.events) {
		return nil
	}
	return &h.events[i]
}

// ended reports whether the newest event is a room's last.
func (h history) ended() bool {
	return len(h.events) > 0 && h.events[len(h.events)-1].typ == wsproto.TypeMatchResult
}

// after returns the inputs whose first event comes after sequence, with their
// events.
func (h history) after(sequence int) history {
	first := slices.IndexFunc(h.inputs, func(in input) bool { return in.seq > sequence })
	if first < 0 {
		return history{}
	}
	return history{h.inputs[first:], h.events[h.inputs[first].seq-h.inputs[0].seq:]}
}

// last returns the newest event that matches, or nil.
func (h history) last(matches func(*event) bool) *event {
	for i := len(h.events) - 1; i >= 0; i-- {
		if matches(&h.events[i]) {
			return &h.events[i]
		}
	}
	return nil
}

// moves counts the accepted actions.
func (h history) moves() (count int) {
	for i := range h.inputs {
		if h.inputs[i].kind == inputAction {
			count++
		}
	}
	return count
}

func setsDeadline(e *event) bool {
	return e.typ == wsproto.TypeTurnStarted || e.typ == wsproto.TypeClockReset ||
		e.typ == wsproto.TypeRoomCreated || e.typ == wsproto.TypePlayerJoined
}

func hasView(e *event) bool { return e.public.viewLen > 0 }
