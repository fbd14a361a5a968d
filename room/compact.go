package room

import (
	"iter"
	"slices"

	"github.com/klauspost/compress/s2"

	"github.com/parlor/parlor/wsproto"
)

const (
	// compressAbove is the size of events, in bytes, that is worth compressing.
	compressAbove = 16 << 10
	// compressRoomyAbove takes its place where memory is plentiful. Few matches reach it.
	compressRoomyAbove = 2 << 20
)

// compactHistory is a room's whole history, as a feed holds it. Past turns are kept
// compressed, because they are read only to catch up and each view repeats most of
// the one before. It is only appended to, so a copy of the struct is a snapshot
// that needs no lock.
type compactHistory struct {
	// opening is a copy of the events up to match_started, which every snapshot needs.
	opening []event
	started bool

	compressed []compressedRun
	// recent follows the compressed runs, and holds at least the open turn.
	recent     history
	recentSize int
	// turn is the sequence of the newest turn_started, and timeout that of the newest turn_timed_out.
	turn, timeout int
	// roomy is set in a hub that has only a few rooms at a time.
	roomy bool
}

type compressedRun struct {
	// last is the sequence of the run's last event.
	last int
	data []byte
}

func (h *compactHistory) sequence() int { return h.recent.sequence() }

// newest returns the position of the newest event, or the zero position.
func (h *compactHistory) newest() position {
	if e := h.recent.eventAt(h.sequence()); e != nil {
		return position{e.seq, e.at}
	}
	return position{}
}

func (h *compactHistory) add(more history) {
	h.recent.add(more)
	for i := range more.events {
		e := &more.events[i]
		h.recentSize += e.size()
		if !h.started {
			h.opening = append(h.opening, *e)
			h.started = e.typ == wsproto.TypeMatchStarted
		}
		switch e.typ {
		case wsproto.TypeTurnStarted:
			h.turn = e.seq
		case wsproto.TypeTurnTimedOut:
			h.timeout = e.seq
		}
	}
}

// compress compresses what came before the open turn, if there is enough of it.
func (h *compactHistory) compress() {
	if h.recentSize < compressAbove || h.roomy && h.recentSize < compressRoomyAbove {
		return
	}
	inputs, keep := h.recent.inputs, len(h.recent.inputs)-1
	for keep > 0 && inputs[keep].seq > h.turn {
		keep--
	}
	if keep == 0 {
		return
	}
	cut := inputs[keep].seq - inputs[0].seq
	over := history{inputs[:keep], h.recent.events[:cut]}
	encoded, compressed := borrowBuffer(), borrowBuffer()
	*encoded = over.appendTo(*encoded)
	*compressed = s2.Encode((*compressed)[:cap(*compressed)], *encoded)
	h.compressed = append(h.compressed, compressedRun{over.sequence(), slices.Clone(*compressed)})
	buffers.Put(encoded)
	buffers.Put(compressed)

	// The rest is copied to new slices, because readers may still hold the old ones.
	h.recent = history{
		append(make([]input, 0, len(inputs)), inputs[keep:]...),
		append(make([]event, 0, len(h.recent.events)), h.recent.events[cut:]...),
	}
	h.recentSize = 0
}

// appendTo appends the run's records. That cannot fail, because the bytes never left this process.
func (r compressedRun) appendTo(data []byte) []byte {
	size := must(s2.DecodedLen(r.data))
	data = slices.Grow(data, size)
	must(s2.Decode(data[len(data):][:size], r.data))
	return data[:len(data)+size]
}

// runs yields the history in pieces, decompressing one at a time. The first is the
// piece that holds the event after since.
func (h compactHistory) runs(since int) iter.Seq[history] {
	return func(yield func(history) bool) {
		first, _ := slices.BinarySearchFunc(h.compressed, since, func(r compressedRun, since int) int { return r.last - 1 - since })
		for _, run := range h.compressed[first:] {
			if !yield(must(decodeHistory(run.appendTo(nil)))) {
				return
			}
		}
		yield(h.recent)
	}
}

// eventsAfter yields the events after since.
func (h compactHistory) eventsAfter(since int) iter.Seq[*event] {
	return func(yield func(*event) bool) {
		for run := range h.runs(since) {
			wanted := max(0, min(run.sequence()-since, len(run.events)))
			for i := len(run.events) - wanted; i < len(run.events); i++ {
				if !yield(&run.events[i]) {
					return
				}
			}
		}
	}
}

func (h compactHistory) whole() (all history) {
	if len(h.compressed) == 0 {
		return h.recent
	}
	for run := range h.runs(0) {
		all.add(run)
	}
	return all
}

// recordOverhead is ample for an event's share of the input and the lengths that are stored with it.
const recordOverhead = 128

// appendTo encodes the history as the log stores it.
func (h compactHistory) appendTo(data []byte) []byte {
	// Growing run by run would copy a long match several times over.
	size := 0
	for i := range h.recent.events {
		size += h.recent.events[i].size() + recordOverhead
	}
	for _, run := range h.compressed {
		size += must(s2.DecodedLen(run.data))
	}
	data = slices.Grow(data, size)
	for _, run := range h.compressed {
		data = run.appendTo(data)
	}
	return h.recent.appendTo(data)
}
