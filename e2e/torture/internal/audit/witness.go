package audit

import (
	"reflect"
	"slices"

	"github.com/tidwall/gjson"
)

// checkWitness compares a client's account with the log as its seat reads it.
func checkWitness(w *Witness, log []Event, report report) {
	if w.Denial != "" {
		report(Lost, "after event %d it was told %s", len(w.Events), w.Denial)
	}
	if locate, ok := locators[w.Transport]; ok {
		checkMoves(w, log, report)
		checkReports(w, log, locate, report)
		return
	}
	checkEvents(w, log, report)
	checkSnapshots(w, log, report)
	checkActions(w, log, report)
	checkSeenNotes(w, log, report)
}

func checkEvents(w *Witness, log []Event, report report) {
	seen, newest := make(map[int]bool), 0
	for _, e := range w.Events {
		switch {
		case seen[e.Sequence]:
			report(Doubled, "event %d came twice", e.Sequence)
		case e.Sequence < newest:
			report(Reordered, "event %d came after %d", e.Sequence, newest)
		}
		seen[e.Sequence], newest = true, max(newest, e.Sequence)

		switch stored, ok := eventAt(log, e.Sequence); {
		case !belongsTo(w.Seat, e.Private):
			report(Leaked, "event %d came with %s", e.Sequence, e.Private)
		case !ok || !samePublicPart(e, stored) || e.Private != stored.Private:
			report(Lost, "it saw event %d as %s, where the log has %s", e.Sequence, e, stored)
		}
	}
	if i := slices.IndexFunc(log, func(e Event) bool { return !seen[e.Sequence] }); i >= 0 {
		report(Missed, "event %d of %d never came", log[i].Sequence, len(log))
	}
}

func eventAt(log []Event, sequence int) (Event, bool) {
	if sequence < 1 || sequence > len(log) {
		return Event{}, false
	}
	return log[sequence-1], true
}

func belongsTo(seat int, private JSON) bool {
	return private == "" || seat != Spectator && private.Get("seat").Int() == int64(seat)
}

func checkSnapshots(w *Witness, log []Event, report report) {
	for _, s := range w.Snapshots {
		switch {
		case !belongsTo(w.Seat, s.Private):
			report(Leaked, "the snapshot at %d came with %s", s.Sequence, s.Private)
		case s.Sequence < s.Known:
			report(Reordered, "a snapshot at %d came after event %d", s.Sequence, s.Known)
		case s.Sequence > len(log):
			report(Lost, "it saw a snapshot at %d, but the log ends at %d", s.Sequence, len(log))
		default:
			shown, ok := last(log[:s.Sequence], func(e Event) bool { return e.Payload.Get("state").Exists() })
			if ok && (string(s.View) != shown.Payload.Get("state").Raw || s.Private.Get("state").Raw != shown.Private.Get("state").Raw) {
				report(Lost, "the snapshot at %d differs from the views in event %d", s.Sequence, shown.Sequence)
			}
		}
	}
}

func last(events []Event, matches func(Event) bool) (Event, bool) {
	for _, e := range slices.Backward(events) {
		if matches(e) {
			return e, true
		}
	}
	return Event{}, false
}

// checkActions wants the seat's acknowledged actions and its events to pair off.
// A client sends an action until it is answered, so no event can be left over.
func checkActions(w *Witness, log []Event, report report) {
	causes := make(map[int]string)
	for _, action := range w.Actions {
		if len(action.Acks) == 0 {
			continue
		}
		first := action.Acks[0]
		if slices.ContainsFunc(action.Acks[1:], func(a Ack) bool { return a != Ack{first.Sequence, first.Accepted, true} }) {
			report(Misacked, "action %s got the acks %+v", action.ID, action.Acks)
		}
		if other, taken := causes[first.Sequence]; taken {
			report(Lost, "actions %s and %s were both acknowledged as event %d", other, action.ID, first.Sequence)
		}
		causes[first.Sequence] = action.ID
		if !action.agreesWith(log, w.Seat) {
			report(Misacked, "action %s, %s in turn %d, is not what its ack %+v points to", action.ID, action.Body, action.Turn, first)
		}
	}
	for _, e := range log {
		if (e.isMove() || e.Type == "action_rejected") && e.seat() == w.Seat && causes[e.Sequence] == "" {
			report(Doubled, "event %d, %s of %s, answers no actionId of its own", e.Sequence, e.Type, e.action())
		}
	}
}

func (a *Action) agreesWith(log []Event, seat int) bool {
	ack := a.Acks[0]
	e, ok := eventAt(log, ack.Sequence)
	if !ok || e.seat() != seat {
		return false
	}
	if !ack.Accepted {
		return e.Type == "action_rejected"
	}
	turn, _ := last(log[:ack.Sequence], ofType("turn_started"))
	return e.isMove() && includes(e.action(), a.Body) && (a.Turn == 0 || a.Turn == turn.Sequence)
}

// includes reports whether a stored action has all that was sent. A game may add to it.
func includes(stored gjson.Result, sent JSON) bool {
	for name, value := range gjson.Parse(string(sent)).ForEach {
		if !reflect.DeepEqual(stored.Get(name.Str).Value(), value.Value()) {
			return false
		}
	}
	return true
}
