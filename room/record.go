package room

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"

	"github.com/parlor/parlor/internal/lib/jsonappend"
	"github.com/parlor/parlor/wsproto"
)

// RecordFormat is the version of [Record].
const RecordFormat = 1

// Record is all of a finished match, secrets included: enough to play it again
// and compare.
type Record struct {
	Format int `json:"format"`
	Header
	Players []Seat `json:"players"`
	// OpenSec is how long seats could stay open.
	OpenSec wsproto.Seconds `json:"openSec"`
	// Seed is in hex. Its SHA-256 was published in match_started.
	Seed   string        `json:"seed"`
	Inputs []RecordInput `json:"inputs"`
	Events []RecordEvent `json:"events,omitzero"`
	// Provenance is added by whoever hands the record out. [Record.Verify] does not check it.
	Provenance Provenance `json:"provenance,omitzero"`
}

// Provenance says where a match was played. Any field may be empty.
type Provenance struct {
	// URL is that of the match's replay.
	URL string `json:"url,omitempty"`
	// Event names the league or other contest that the match was part of, and Round counts from 1.
	Event string `json:"event,omitempty"`
	Round int    `json:"round,omitempty"`
	// LeagueID and MatchID, such as R2M1, are for a league's match.
	LeagueID string `json:"leagueId,omitempty"`
	MatchID  string `json:"matchId,omitempty"`
}

// RecordInput is one input to the room: a player's command, a deadline that passed,
// or an act of the server.
type RecordInput struct {
	// Kind is create, join, accept, ready, action, reject, resign, deadline, reset or abort.
	Kind string       `json:"kind"`
	At   wsproto.Time `json:"at"`
	// WaitedMs is how long before At it was received.
	WaitedMs int64 `json:"waitedMs,omitempty"`
	Seat     int   `json:"seat"`
	// Data is the action, the rejection, the player who joined or the reason for an abort.
	Data json.RawMessage `json:"data,omitempty"`
	// Sequence is that of the first event that it caused.
	Sequence int `json:"sequence"`
}

// RecordEvent is an event with its note and the private part of every seat.
type RecordEvent struct {
	Type     string            `json:"type"`
	Sequence int               `json:"sequence"`
	At       wsproto.Time      `json:"at"`
	Payload  json.RawMessage   `json:"payload"`
	Private  []json.RawMessage `json:"private,omitempty"`
	// Note, Eval and NoteDropped are as in [wsproto.Event].
	Note        string   `json:"note,omitempty"`
	Eval        *float64 `json:"eval,omitempty"`
	NoteDropped bool     `json:"noteDropped,omitempty"`
}

// Record returns the record of a finished match. It fails with MATCH_NOT_FINISHED
// before the end, and with RECORD_CLOSED if the game never publishes its secrets.
func (f *Feed) Record() (Record, error) {
	if f.State().Status != wsproto.StatusFinished {
		return Record{}, wsproto.Errorf(wsproto.CodeMatchNotOver, "the record of room %s opens when its match ends", f.header.ID)
	}
	if f.header.ClosedRecord {
		return Record{}, wsproto.Errorf(wsproto.CodeRecordClosed, "%s has no open record, since its secrets outlast the match", f.header.GameID)
	}
	// A finished feed no longer changes, so it needs no lock.
	var c creation
	whole := f.history.whole()
	if err := json.Unmarshal(whole.inputs[0].data, &c); err != nil {
		return Record{}, fmt.Errorf("decoding the first input of room %s: %w", f.header.ID, err)
	}
	record := Record{Format: RecordFormat, Header: c.Header, Players: c.Players, OpenSec: c.OpenSec, Seed: hex.EncodeToString(c.Seed)}
	record.Tag, record.Labels = "", nil
	record.Inputs = make([]RecordInput, 0, len(whole.inputs))
	record.Events = make([]RecordEvent, 0, len(whole.events))
	for _, in := range whole.inputs {
		record.Inputs = append(record.Inputs, RecordInput{string(in.kind), timeAt(in.at), in.waited, in.seat, in.data, in.seq})
	}
	record.Inputs[0].Data = nil // the record's own fields already hold the creation
	for i := range whole.events {
		record.Events = append(record.Events, whole.events[i].withSecrets())
	}
	return record, nil
}

// WriteJSON writes the record as JSON, a few events at a time. Unlike [json.Marshal]
// it never holds the whole encoding, which for a long match would cost each reader
// a large copy. It is also far faster, because it writes the events' payloads and
// private parts as they are. They must be valid JSON, as those of a feed's record and
// of a decoded one are.
func (r Record) WriteJSON(w io.Writer) error {
	const pieceSize = 32 << 10
	events := r.Events
	r.Events = nil
	head, err := json.Marshal(r)
	if err != nil {
		return fmt.Errorf("encoding the record: %w", err)
	}
	buffer := borrowBuffer()
	defer buffers.Put(buffer)
	piece := append(append(*buffer, head[:len(head)-1]...), `,"events":[`...)
	for i := range events {
		if i > 0 {
			piece = append(piece, ',')
		}
		piece, err = events[i].appendJSON(piece)
		if err != nil {
			return fmt.Errorf("encoding event %d of the record: %w", events[i].Sequence, err)
		}
		if len(piece) < pieceSize {
			continue
		}
		if _, err := w.Write(piece); err != nil {
			return fmt.Errorf("writing the record: %w", err)
		}
		piece = piece[:0]
	}
	*buffer = append(piece, "]}\n"...)
	if _, err := w.Write(*buffer); err != nil {
		return fmt.Errorf("writing the record: %w", err)
	}
	return nil
}

// appendJSON appends what [json.Marshal] would give, if the raw parts are compact.
func (e *RecordEvent) appendJSON(b []byte) ([]byte, error) {
	b = jsonappend.String(append(b, `{"type":`...), e.Type)
	b = appendInt(append(b, `,"sequence":`...), e.Sequence)
	b = appendTime(append(b, `,"at":`...), e.At)
	b = appendRaw(append(b, `,"payload":`...), e.Payload)
	if len(e.Private) > 0 {
		b = appendList(append(b, `,"private":`...), e.Private, appendRaw)
	}
	if e.Note != "" {
		b = jsonappend.String(append(b, `,"note":`...), e.Note)
	}
	if e.Eval != nil {
		eval, err := json.Marshal(e.Eval)
		if err != nil {
			return nil, err
		}
		b = append(append(b, `,"eval":`...), eval...)
	}
	if e.NoteDropped {
		b = append(b, `,"noteDropped":true`...)
	}
	return append(b, '}'), nil
}

// appendRaw appends a value on one line. Only one from an indented file has several.
func appendRaw(b []byte, value json.RawMessage) []byte {
	if len(value) == 0 {
		return append(b, "null"...)
	}
	if bytes.IndexByte(value, '\n') >= 0 {
		compact := bytes.NewBuffer(b)
		if err := json.Compact(compact, value); err == nil {
			return compact.Bytes()
		}
	}
	return append(b, value...)
}

// withSecrets returns the event with its note and the private parts of all seats.
func (e *event) withSecrets() RecordEvent {
	recorded := RecordEvent{Type: e.typ, Sequence: e.seq, At: timeAt(e.at), Payload: e.public.object}
	if n := e.note; n != nil {
		recorded.Note, recorded.Eval, recorded.NoteDropped = n.text, n.eval, n.dropped
	}
	for seat := range e.private {
		var private json.RawMessage
		if len(e.private[seat].object) > 0 {
			private = e.private[seat].object
		}
		recorded.Private = append(recorded.Private, private)
	}
	return recorded
}
