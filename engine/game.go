package engine

import (
	"encoding/json"
	"time"
)

// Game is a game as the server sees it. It is safe for concurrent use.
type Game interface {
	// Info describes the game. It is called often, so it must be cheap, and it must
	// always return the same value.
	Info() Info
	// Start begins a match at the time now. The match may already have a result, as
	// when the deal decides it. The same arguments always give the same match. It
	// refuses a bad value of a [TextOption] with a [*Rejection].
	Start(setup Setup, seed Seed, now time.Time) (Match, Outcome, error)
	// Load resumes a match from [Match.Dump].
	Load(dump []byte) (Match, error)
}

// Match is one match of a [Game]. It is not safe for concurrent use. All JSON that
// it returns is valid and compact, and neither it nor the caller may modify those
// bytes afterwards.
//
// A [*Rejection] from Apply leaves the match as it was. Any other error from any
// method means that the game is broken and the match cannot go on.
type Match interface {
	// Status says whose turn it is, or how the match ended.
	Status() Status
	// Apply takes an input. It must not be called once the match has a result.
	Apply(input Input) (Outcome, error)
	// View returns the JSON object that a seat or [Spectator] is shown. In a game
	// without secrets all get the same.
	View(viewer int) (json.RawMessage, error)
	// Legal returns a JSON array of actions, empty for a seat that is not on turn.
	Legal(seat int) (json.RawMessage, error)
	// Dump returns the whole match as JSON, secrets included.
	Dump() ([]byte, error)
	// Disguise is [Secretive].Disguise. It does nothing in a game without secrets.
	Disguise(viewer int, seed Seed) error
}

// Seed is the source of all randomness in a match.
type Seed [32]byte

// Status says whose turn it is, or how the match ended. Callers must not modify its
// slices.
type Status struct {
	Turn  Turn   `json:"turn"`
	Sides []Side `json:"sides,omitempty"`
	// Result is nil until the match is over.
	Result *Result `json:"result,omitempty"`
}

// InputKind says what an [Input] is.
type InputKind string

// The kinds of input.
const (
	InputAction  InputKind = "action"  // Seat plays Action
	InputTimeout InputKind = "timeout" // the seats in Late missed the deadline, or a pause is over
	InputForfeit InputKind = "forfeit" // Seat gives up, for Reason
)

// Input is something that happens to a match.
type Input struct {
	Kind   InputKind       `json:"kind"`
	At     time.Time       `json:"at"`
	Seat   int             `json:"seat"`
	Action json.RawMessage `json:"action,omitempty"`
	Late   []int           `json:"late,omitempty"`
	Reason string          `json:"reason,omitempty"`
}

// Outcome is what an input caused.
type Outcome struct {
	Events []Event `json:"events,omitempty"`
	// NewTurn reports that the turn that was open, if any, has ended.
	NewTurn bool `json:"newTurn,omitempty"`
	// NewGame reports that a game has begun: the first of a match, or the next of a
	// series. The server then resets the seats' clocks.
	NewGame bool `json:"newGame,omitempty"`
}

// Event is a move or an announcement: exactly one field is set. The first event
// caused by an [InputAction] is its move.
type Event struct {
	Move   *Move   `json:"move,omitempty"`
	Notice *Notice `json:"notice,omitempty"`
}

// Move is an accepted action.
type Move struct {
	Seat int `json:"seat"`
	// Action is the action as the game understood it, for the log and its own seat.
	Action json.RawMessage `json:"action"`
	// Shown is the action as everyone sees it.
	Shown json.RawMessage `json:"shown"`
	// Fields is an optional JSON object. Its fields are added to the move's
	// action_applied event.
	Fields json.RawMessage `json:"fields,omitempty"`
	// Auto marks a move that the game played for the seat.
	Auto bool `json:"auto,omitempty"`
	// Opening marks a move from the room's option "opening". The server sets it.
	Opening bool `json:"-"`
}

// Notice is an announcement, such as the result of a round.
type Notice struct {
	Name string `json:"name"`
	// Public is an optional object for everyone.
	Public json.RawMessage `json:"public,omitempty"`
	// Private is indexed by seat. Each entry is nil, or an object that only that seat
	// receives.
	Private []json.RawMessage `json:"private,omitempty"`
}
