package room

import (
	"math"
	"strings"

	"github.com/parlor/parlor/wsproto"
)

// This file holds what a player says about a move, and who may read it.

// note is the text and the evaluation that came with an action. It is logged with the
// action's input, and is shown on that input's first event: the action_applied or
// action_rejected. The game never sees it. It is immutable once it has been applied.
type note struct {
	author int // a seat
	text   string
	eval   *float64
	// dropped reports that there was a text, for which the room had no space.
	dropped bool
}

// normalizeNote refuses a note or an evaluation that cannot be logged.
func normalizeNote(play *wsproto.Play) error {
	play.Note = strings.ToValidUTF8(play.Note, "\uFFFD")
	switch {
	case len(play.Note) > wsproto.MaxNoteBytes:
		return wsproto.Errorf(wsproto.CodeMalformed, "note may have %d bytes, not %d", wsproto.MaxNoteBytes, len(play.Note)).With("field", "note")
	case play.Eval != nil && (math.IsNaN(*play.Eval) || math.IsInf(*play.Eval, 0)):
		return wsproto.Errorf(wsproto.CodeMalformed, "eval must be a finite number").With("field", "eval")
	}
	return nil
}

// noteFor returns the note to log with a seat's action, or nil if it came with none.
//
// The seats share the room's allowance equally, so that one cannot use up another's. Beyond
// its share a seat loses only the text: refusing the move would lose it the match.
func (t *table) noteFor(seat int, play *wsproto.Play, roomBytes int) *note {
	if play.Note == "" && play.Eval == nil {
		return nil
	}
	n := &note{author: seat, text: play.Note}
	if play.Eval != nil {
		n.eval = new(*play.Eval) // the caller keeps its own
	}
	if n.text != "" && t.seats[seat].noteBytes+len(n.text) > roomBytes/len(t.seats) {
		n.text, n.dropped = "", true
	}
	return n
}

// keepNote puts an applied input's note on its first event, and counts it against its author.
func (t *table) keepNote(n *note) {
	t.out[0].note = n
	t.seats[n.author].noteBytes += len(n.text)
}

// showTo adds the note to an event, if the viewer wrote it or notes are public.
func (n *note) showTo(seen *wsproto.Event, seat int, public bool) {
	if n != nil && (public || seat == n.author) {
		seen.Note, seen.Eval, seen.NoteDropped = n.text, n.eval, n.dropped
	}
}

// notesInReplayArePublic reports whether everybody may read the notes of stored events.
// It needs the lock.
func (f *Feed) notesInReplayArePublic() bool {
	return f.header.Options.LiveNotes || f.finished && !f.header.ClosedRecord
}
