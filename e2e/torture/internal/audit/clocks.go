package audit

import "time"

// checkClocks wants no deadline enforced if an outage took any of its time. A
// player who was merely slow may lose, so the rule holds on a slow machine too.
func checkClocks(roomID string, log *Log, outages []Outage, report report) {
	var began time.Time
	for _, e := range log.Public {
		switch {
		case e.setsDeadline():
			began = e.At
		case e.enforcesDeadline():
			for _, o := range outages {
				if o.struck(roomID) && began.Before(o.To) && e.At.After(o.From) {
					report(Robbed, "event %d ended a wait of %v, though an outage of %v began %v before",
						e.Sequence, e.At.Sub(began), o.To.Sub(o.From), e.At.Sub(o.From))
				}
			}
		}
	}
}

func (e Event) setsDeadline() bool {
	return e.Type == "room_created" || e.Type == "turn_started" || e.Type == "clock_reset"
}

func (e Event) enforcesDeadline() bool {
	if e.Type == "match_result" {
		reason := e.Payload.Get("reason").Str
		return reason == "no_show" || reason == "not_accepted"
	}
	return e.Type == "turn_timed_out"
}
