package room

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
)

// Archive returns the match in the form in which a log holds it, so that a hub can show
// a record that came from a file. It needs no game, and checks only the record's shape;
// see [Record.Verify].
func (r *Record) Archive() ([]byte, error) {
	if r.Format != RecordFormat {
		return nil, fmt.Errorf("the record has format %d, and this version of Parlor reads format %d", r.Format, RecordFormat)
	}
	var whole history
	for i, recorded := range r.Events {
		e, err := recorded.stored(i + 1)
		if err != nil {
			return nil, fmt.Errorf("event %d is damaged: %w", i+1, err)
		}
		whole.events = append(whole.events, e)
	}
	previous := 0
	for i, recorded := range r.Inputs {
		if recorded.Sequence <= previous || recorded.Sequence > len(r.Events) || i == 0 && recorded.Sequence != 1 {
			return nil, fmt.Errorf("input %d does not fit the events", i+1)
		}
		previous = recorded.Sequence
		in := input{
			kind: inputKind(recorded.Kind), at: recorded.At.UnixMilli(), waited: recorded.WaitedMs,
			seat: recorded.Seat, data: recorded.Data, seq: recorded.Sequence,
		}
		if first := r.Events[in.seq-1]; first.Note != "" || first.Eval != nil || first.NoteDropped {
			in.note = &note{author: in.seat, text: first.Note, eval: first.Eval, dropped: first.NoteDropped}
		}
		whole.inputs = append(whole.inputs, in)
	}
	if len(whole.inputs) == 0 || !whole.ended() {
		return nil, errors.New("the record stops before the match has a result")
	}
	seed, err := hex.DecodeString(r.Seed)
	if err != nil {
		return nil, errors.New("the record's seed is not in hex")
	}
	whole.inputs[0].data = mustJSON(creation{Header: r.Header, Players: r.Players, Seed: seed, OpenSec: r.OpenSec})
	return whole.appendTo(nil), nil
}

// stored is the inverse of [event.withSecrets], apart from the note, which is stored
// with the input.
func (recorded RecordEvent) stored(sequence int) (e event, err error) {
	// Event types are written into frames with no escaping.
	if strings.ContainsFunc(recorded.Type, func(r rune) bool { return r != '_' && (r < 'a' || r > 'z') }) {
		return event{}, fmt.Errorf("%.40q is no type of event", recorded.Type)
	}
	e = event{seq: sequence, typ: recorded.Type, private: make([]part, len(recorded.Private))}
	e.public, err = partOf(recorded.Payload)
	for seat, private := range recorded.Private {
		if err == nil && len(private) > 0 && string(private) != "null" {
			e.private[seat], err = partOf(private)
		}
	}
	return e, err
}

// partOf makes a part of a JSON object, which may have been indented or had its fields
// reordered since it was written.
func partOf(object json.RawMessage) (part, error) {
	var compact bytes.Buffer
	if err := json.Compact(&compact, object); err != nil {
		return part{}, err
	}
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(compact.Bytes(), &fields); err != nil || len(fields) == 0 {
		return part{}, errors.New("its payload and private parts must be objects with fields")
	}
	view := fields["state"]
	if view == nil || len(fields) == 1 {
		return part{object: compact.Bytes()}, nil
	}
	if bytes.HasSuffix(compact.Bytes(), fmt.Appendf(nil, `,"state":%s}`, view)) {
		return part{compact.Bytes(), len(view)}, nil
	}
	delete(fields, "state")
	return newPart(mustJSON(fields), nil, view), nil
}
