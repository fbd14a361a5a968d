package audit

import (
	"slices"
	"time"
)

// Tally says how much a history put to the test.
type Tally struct {
	// Matches counts those that were played to a result, and Events all in the logs.
	Matches, Moves, Events int
	// Compared counts the events, snapshots and reports that clients received.
	Compared int
	// Notes counts those that can be read in the logs by everybody.
	Notes int
	// Acks includes the Duplicates.
	Acks, Duplicates int
	// Spared counts the deadlines that passed during an outage, and Timeouts those
	// that were enforced.
	Spared, Timeouts int
	// Played counts the clients that saw a match through, and moved if they had a seat.
	Played map[Pairing]int
	// Stoppages has, for each room that an outage named, the time until its next event.
	Stoppages []time.Duration
}

// Pairing is a game by way of a transport.
type Pairing struct {
	GameID    string
	Transport Transport
}

// Count tallies a history.
func Count(h *History) Tally {
	t := Tally{Played: make(map[Pairing]int)}
	for id, log := range h.Logs {
		if log.wasPlayed() {
			t.Matches++
		}
		t.Events += len(log.Public)
		t.Moves += count(log.Public, Event.isMove)
		t.Notes += count(log.Public, func(e Event) bool { return e.Note != "" })
		t.Timeouts += count(log.Public, Event.enforcesDeadline)
		for _, o := range h.Outages {
			if o.struck(id) {
				t.addOutage(o, log.Public)
			}
		}
	}
	for _, w := range h.Witnesses {
		t.addWitness(w, h.Logs[w.RoomID])
	}
	slices.Sort(t.Stoppages)
	return t
}

func (l *Log) wasPlayed() bool {
	return l.Public[len(l.Public)-1].Type == "match_result" && !l.result().Get("cancelled").Bool() && slices.ContainsFunc(l.Public, Event.isMove)
}

func (t *Tally) addOutage(o Outage, log []Event) {
	next := slices.IndexFunc(log, func(e Event) bool { return e.At.After(o.From) })
	if next < 1 {
		return
	}
	if wait, _ := last(log[:next], Event.setsDeadline); wait.Payload.Get("deadline").Time().Before(o.To) {
		t.Spared++
	}
	if o.Rooms != nil {
		t.Stoppages = append(t.Stoppages, log[next].At.Sub(o.From))
	}
}

func (t *Tally) addWitness(w *Witness, log *Log) {
	t.Compared += len(w.Events) + len(w.Snapshots) + len(w.Reports)
	for _, action := range w.Actions {
		t.Acks += len(action.Acks)
		t.Duplicates += count(action.Acks, func(a Ack) bool { return a.Duplicate })
	}
	moved := func(e Event) bool { return e.isMove() && e.seat() == w.Seat }
	if log != nil && log.wasPlayed() && len(w.Events)+len(w.Reports) > 0 && (w.Seat == Spectator || slices.ContainsFunc(log.Public, moved)) {
		t.Played[Pairing{log.game(), w.Transport}]++
	}
}
