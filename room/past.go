package room

import (
	"iter"
	"slices"

	"github.com/klauspost/compress/s2"

	"github.com/parlor/parlor/wsproto"
)

// packAbove is the size of events that is worth compressing.
const packAbove = 16 << 10

// past is a room's whole history, as a feed holds it. Turns that are over are read
// only to catch up, and each repeats most of the one before, so they are kept
// compressed. It only grows, so a copy is a stable view.
type past struct {
	// opening is the events up to the start, which every snapshot needs.
	opening []event
	started bool
	packed  []packedRun
	// recent follows packed, and holds at least the open turn.
	recent     history
	recentSize int
	turn       int // the sequence of the newest turn_started
}

type packedRun struct {
	last int
	data []byte
}

func (p *past) sequence() int { return p.recent.sequence() }

func (p *past) add(batch history) {
	p.recent.add(batch)
	for i := range batch.events {
		e := &batch.events[i]
		if p.recentSize += e.size(); !p.started {
			p.opening, p.started = append(p.opening, *e), e.typ == wsproto.TypeMatchStarted
		}
		if e.typ == wsproto.TypeTurnStarted {
			p.turn = e.seq
		}
	}
}

// pack compresses what came before the open turn, if that is worth it.
func (p *past) pack() {
	if p.recentSize < packAbove {
		return
	}
	inputs, keep := p.recent.inputs, len(p.recent.inputs)-1
	for keep > 0 && inputs[keep].seq > p.turn {
		keep--
	}
	if keep == 0 {
		return
	}
	cut := inputs[keep].seq - inputs[0].seq
	over := history{inputs[:keep], p.recent.events[:cut]}
	encoded, compressed := borrowBuffer(), borrowBuffer()
	*encoded = over.appendTo(*encoded)
	*compressed = s2.Encode((*compressed)[:cap(*compressed)], *encoded)
	p.packed = append(p.packed, packedRun{over.sequence(), slices.Clone(*compressed)})
	buffers.Put(encoded)
	buffers.Put(compressed)

	// Copies, since readers may still hold the old slices.
	p.recent = history{
		append(make([]input, 0, len(inputs)), inputs[keep:]...),
		append(make([]event, 0, len(p.recent.events)), p.recent.events[cut:]...),
	}
	p.recentSize = 0
}

// unpack cannot fail on bytes that never left this process.
func (r packedRun) unpack() []byte { return must(s2.Decode(nil, r.data)) }

// runs yields the history, from the run that holds the event after since.
func (p past) runs(since int) iter.Seq[history] {
	return func(yield func(history) bool) {
		first, _ := slices.BinarySearchFunc(p.packed, since, func(r packedRun, since int) int { return r.last - 1 - since })
		for _, run := range p.packed[first:] {
			if !yield(must(decodeHistory(run.unpack()))) {
				return
			}
		}
		yield(p.recent)
	}
}

// eventsAfter yields the events after since.
func (p past) eventsAfter(since int) iter.Seq[*event] {
	return func(yield func(*event) bool) {
		for run := range p.runs(since) {
			for i := len(run.events) - max(0, min(run.sequence()-since, len(run.events))); i < len(run.events); i++ {
				if !yield(&run.events[i]) {
					return
				}
			}
		}
	}
}

func (p past) whole() (all history) {
	if len(p.packed) == 0 {
		return p.recent
	}
	for run := range p.runs(0) {
		all.add(run)
	}
	return all
}

// appendTo encodes the history as the log stores it.
func (p past) appendTo(data []byte) []byte {
	for _, run := range p.packed {
		data = append(data, run.unpack()...)
	}
	return p.recent.appendTo(data)
}
