package audit

// hasClosedRecord reports whether the game keeps its secrets, notes included, after the match.
func (l *Log) hasClosedRecord() bool { return l.game() == "rps" }

// checkStoredNotes wants every reader of a finished match to get the notes that their
// authors get, or if its record is closed, nobody but their authors.
func checkStoredNotes(log *Log, report report) {
	for seat := Spectator; seat < len(log.Seats); seat++ {
		for i, e := range log.seenBy(seat) {
			author := e.seat()
			switch {
			case author == seat || author >= len(log.Seats):
			case log.hasClosedRecord() && e.Note != "":
				report(Leaked, "event %d of a closed record gives seat %d the note %s", e.Sequence, seat, e.Note)
			case !log.hasClosedRecord() && e.Note != log.Seats[author][i].Note:
				report(Lost, "seat %d reads the note of event %d as %q, unlike its author", seat, e.Sequence, e.Note)
			}
		}
	}
}

// checkSeenNotes wants a client to get its own notes as the log has them, and another's
// only once the match is over.
func checkSeenNotes(w *Witness, log []Event, report report) {
	for _, e := range w.Events {
		stored, ok := eventAt(log, e.Sequence)
		isOwn := e.seat() == w.Seat
		switch {
		case !ok || !isOwn && e.Note == "":
		case !isOwn && (stored.Note == "" || e.Received.Before(log[len(log)-1].At)):
			report(Leaked, "event %d came with another's note %s", e.Sequence, e.Note)
		case e.Note != stored.Note:
			report(Lost, "event %d came with the note %q, where the log has %q", e.Sequence, e.Note, stored.Note)
		}
	}
	for _, action := range w.Actions {
		if len(action.Acks) == 0 {
			continue
		}
		if stored, ok := eventAt(log, action.Acks[0].Sequence); ok && stored.Note != action.Note {
			report(Lost, "action %s had the note %q, where the log has %q", action.ID, action.Note, stored.Note)
		}
	}
}
