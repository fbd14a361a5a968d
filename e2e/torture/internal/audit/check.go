package audit

import (
	"fmt"
	"maps"
	"slices"
)

// Rule names a way in which a server can break its promise.
type Rule string

// The rules.
const (
	Lost      Rule = "lost"      // somebody saw what the log does not have
	Missed    Rule = "missed"    // the log has what a subscriber was never sent
	Doubled   Rule = "doubled"   // an event came twice, or a move was made twice
	Reordered Rule = "reordered" // a client was shown the past after the present
	Leaked    Rule = "leaked"    // a secret reached somebody other than its seat
	Misacked  Rule = "misacked"  // an ack disagrees with the log, or with another
	Unended   Rule = "unended"   // a match does not have exactly one proper result
	Robbed    Rule = "robbed"    // a player ran out of time during an outage
	Misrated  Rule = "misrated"  // ratings do not follow from results
)

// Violation is one breach of a rule.
type Violation struct {
	Rule   Rule
	Where  string
	Detail string
}

func (v Violation) String() string { return fmt.Sprintf("%s: %s: %s", v.Rule, v.Where, v.Detail) }

// report notes a violation at a place that its maker knows.
type report func(rule Rule, format string, args ...any)

// Check returns every violation in a history.
func Check(h *History) (violations []Violation) {
	at := func(where string) report {
		return func(rule Rule, format string, args ...any) {
			violations = append(violations, Violation{rule, where, fmt.Sprintf(format, args...)})
		}
	}
	for _, id := range slices.Sorted(maps.Keys(h.Logs)) {
		log := h.Logs[id]
		report := at(log.game() + " " + id)
		if checkSequence(log, report) {
			checkSecrets(log, report)
			checkStoredNotes(log, report)
			checkClocks(id, log, h.Outages, report)
		}
		checkEnding(log, count(h.Listed, func(listed string) bool { return listed == id }), report)
	}
	for _, w := range h.Witnesses {
		log := h.Logs[w.RoomID]
		if log == nil {
			at(w.RoomID)(Lost, "the room is gone")
			continue
		}
		checkWitness(w, log.seenBy(w.Seat), at(fmt.Sprintf("%s %s, seat %d by %s", log.game(), w.RoomID, w.Seat, w.Transport)))
	}
	checkRatings(h, at("ratings"))
	return violations
}

// checkSequence reports whether all viewers read the same events, numbered from 1.
func checkSequence(log *Log, report report) bool {
	for i, e := range log.Public {
		if e.Sequence != i+1 {
			report(Reordered, "event %d of the log has sequence %d", i+1, e.Sequence)
			return false
		}
	}
	for seat, events := range log.Seats {
		if !slices.EqualFunc(events, log.Public, samePublicPart) {
			report(Lost, "seat %d reads another log than the public", seat)
			return false
		}
	}
	return true
}

func samePublicPart(a, b Event) bool {
	return a.Type == b.Type && a.Sequence == b.Sequence && a.At.Equal(b.At) && a.Payload == b.Payload
}

func checkEnding(log *Log, listed int, report report) {
	results := count(log.Public, ofType("match_result"))
	switch last := log.Public[len(log.Public)-1]; {
	case results != 1 || last.Type != "match_result":
		report(Unended, "the log has %d results, and ends with %s", results, last.Type)
	case listed != 1:
		report(Unended, "the history lists it %d times", listed)
	case last.Payload.Get("reason").Str == "aborted" && slices.ContainsFunc(log.Public, ofType("player_ready")):
		report(Unended, "it was aborted after %d events: %s", last.Sequence-1, last.Payload.Get("message"))
	}
}

func ofType(typ string) func(Event) bool { return func(e Event) bool { return e.Type == typ } }

func count[T any](list []T, matches func(T) bool) (n int) {
	for _, item := range list {
		if matches(item) {
			n++
		}
	}
	return n
}
