package wsproto

import (
	"encoding/json"
	"slices"
)

// Status is the stage that a room is in.
type Status string

// A room passes through these in order. It may skip StatusActive.
const (
	StatusWaiting  Status = "waiting"
	StatusActive   Status = "active"
	StatusFinished Status = "finished"
)

// PhaseBetting is the [RoomState].Phase of a waiting room from [BettingOpened] until the start.
const PhaseBetting = "betting"

// Source says how a room came to be.
type Source string

// The sources of a room.
const (
	SourceQueue     Source = "queue"
	SourceLeague    Source = "league"
	SourceChallenge Source = "challenge"
	SourceDemo      Source = "demo"
)

// RoomState is all that the public may know of a room.
type RoomState struct {
	RoomID    string   `json:"roomId"`
	GameID    string   `json:"gameId"`
	Status    Status   `json:"status"`
	Source    Source   `json:"source"`
	CreatedBy string   `json:"createdBy,omitempty"`
	Options   Options  `json:"options"`
	Players   []Player `json:"players"`
	Sequence  int      `json:"sequence"`
	SeedHash  string   `json:"seedHash,omitempty"`

	CreatedAt  Time `json:"createdAt"`
	StartedAt  Time `json:"startedAt"`
	FinishedAt Time `json:"finishedAt"`

	// Turn is the sequence of the open turn's turn_started, or 0.
	Turn int `json:"turn"`
	// Seats lists those that have yet to act in it.
	Seats            []int     `json:"seats"`
	NextTurnPlayerID *string   `json:"nextTurnPlayerId"`
	Phase            string    `json:"phase,omitempty"`
	Deadline         Time      `json:"deadline"`
	Clocks           []Seconds `json:"clocks,omitempty"`

	Result *MatchResult `json:"result"`
	// State is the game's public view: an empty object before the start.
	State json.RawMessage `json:"state"`
	ViewCopies
}

// ViewCopies repeats some fields of a game's view, for clients that read them from
// the top level of the room.
type ViewCopies struct {
	Board      json.RawMessage `json:"board,omitempty"`
	Moves      json.RawMessage `json:"moves,omitempty"`
	HandCounts json.RawMessage `json:"handCounts,omitempty"`
	Community  json.RawMessage `json:"community,omitempty"`
}

// OnTurn reports whether the seat has yet to act in the open turn.
func (s RoomState) OnTurn(seat int) bool { return slices.Contains(s.Seats, seat) }

// Player is the holder of a seat.
type Player struct {
	ID   string `json:"id"`
	Name string `json:"name"`
	Seat int    `json:"seat"`
	// Accepted is false while the seat is only an invitation.
	Accepted bool `json:"accepted"`
	Ready    bool `json:"ready"`
	House    bool `json:"house,omitempty"`
	Side
}

// Side is what a seat plays as. A game sets at most one field.
type Side struct {
	Stone string `json:"stone,omitempty"`
	Color string `json:"color,omitempty"`
	Role  string `json:"role,omitempty"`
}

// Private is the part of a snapshot or an event that only one seat receives. In a
// game_event it also has fields of the game's own.
type Private struct {
	Seat int `json:"seat"`
	// Action, Reason and Message are set in a game with secrets, which leaves them
	// out of the public part of action_applied and action_rejected.
	Action  json.RawMessage `json:"action,omitempty"`
	Reason  string          `json:"reason,omitempty"`
	Message string          `json:"message,omitempty"`
	// State is the seat's own view.
	State json.RawMessage `json:"state,omitempty"`
	// LegalActions is a JSON array, present when the seat has yet to act.
	LegalActions json.RawMessage `json:"legalActions,omitempty"`
}
