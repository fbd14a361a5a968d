package wsproto

// The usual values of [Fault].Kind. A runner may use other words.
const (
	FaultCrash   = "crash"   // the program ended, or raised an error
	FaultTimeout = "timeout" // it did not answer in time
	FaultIllegal = "illegal" // its answer was not a legal action
	FaultStartup = "startup" // it could not be started, or did not get ready
)

// The server keeps this much of a [Fault]: the start of its cause, and the end of its
// standard error.
const (
	MaxCauseBytes  = 200
	MaxStderrBytes = 2048
)

// Fault is why a bot failed in a match, as its runner reports it. It changes nothing in
// the match. Only the bot's owner, the organiser of its league and the admin may read it.
type Fault struct {
	// Kind is one lower-case word of at most 32 bytes, such as [FaultCrash].
	Kind string `json:"kind"`
	// Cause is one line for people, such as "crashed: ZeroDivisionError".
	Cause string `json:"cause"`
	// Stderr is the last lines of the program's standard error.
	Stderr string `json:"stderr,omitempty"`
}

// FaultReport is a [Fault] as the server has stored it. With a Type it is the
// fault_reported frame, which answers every frame that has a fault.
type FaultReport struct {
	Type string `json:"type,omitempty"`
	Actor
	Fault
	ReportedAt Time `json:"reportedAt"`
}
