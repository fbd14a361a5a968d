package roomlog

import "time"

// Meter is told what rooms do, for metrics. Its methods must be quick.
type Meter interface {
	// Committed reports a durable write.
	Committed(commit Commit)
	// DeadlineApplied reports how late a deadline took effect.
	DeadlineApplied(drift time.Duration)
	// DeadlineRace reports a command that came after its deadline, but before the
	// timer had fired.
	DeadlineRace(phase string)
	// ResultRetried reports another attempt to commit a result, and the time since
	// the first attempt failed.
	ResultRetried(delay time.Duration)
}

// Commit describes one durable write of a room.
type Commit struct {
	// Moves counts the accepted actions in it.
	Moves int
	// Took is the time from the room taking its inputs to their being durable.
	Took time.Duration
}
