package wsproto

import (
	"encoding/json"
	"strconv"
)

// The types of [Event], each with the type of its payload.
const (
	TypeRoomCreated    = "room_created"    // RoomCreated
	TypePlayerJoined   = "player_joined"   // PlayerJoined
	TypePlayerAccepted = "player_accepted" // Actor
	TypePlayerDeclined = "player_declined" // Actor
	TypePlayerReady    = "player_ready"    // Actor
	TypeBettingOpened  = "betting_opened"  // BettingOpened
	TypeMatchStarted   = "match_started"   // MatchStarted
	TypeTurnStarted    = "turn_started"    // TurnStarted
	TypeActionApplied  = "action_applied"  // ActionApplied
	TypeActionRejected = "action_rejected" // ActionRejected
	TypeTurnTimedOut   = "turn_timed_out"  // TurnTimedOut
	TypeClockReset     = "clock_reset"     // ClockReset
	TypeGameEvent      = "game_event"      // GameEvent
	TypeMatchResult    = "match_result"    // MatchResult
)

// Event is one entry in a room's sequence, as one viewer may see it.
type Event struct {
	Type string `json:"type"`
	// Sequence counts from 1, without gaps, and is the same for every viewer.
	Sequence int  `json:"sequence"`
	At       Time `json:"at"`
	// Replay marks an event that was already stored when the viewer asked.
	Replay  bool            `json:"replay,omitempty"`
	Payload json.RawMessage `json:"payload"`
	// Private is the part that only this viewer's seat receives. It decodes as a
	// [Private], and is empty for a spectator.
	Private json.RawMessage `json:"private,omitempty"`

	// Note and Eval came with the action that an action_applied or action_rejected reports.
	// Their author always gets them. Others get them in the replay of a finished match,
	// unless its record is closed, and at once in a room with [Options].LiveNotes.
	Note string   `json:"note,omitempty"`
	Eval *float64 `json:"eval,omitempty"`
	// NoteDropped takes the place of a Note for which the room had no space.
	NoteDropped bool `json:"noteDropped,omitempty"`
}

// AppendJSON appends what [json.Marshal] would give. For an event without a note it
// allocates only to grow b. It checks nothing: Type must need no escaping, the raw
// parts must be compact, and Eval must be finite.
func (e Event) AppendJSON(b []byte) []byte {
	b = append(append(b, `{"type":"`...), e.Type...)
	b = strconv.AppendInt(append(b, `","sequence":`...), int64(e.Sequence), 10)
	b = e.At.appendJSON(append(b, `,"at":`...))
	if e.Replay {
		b = append(b, `,"replay":true`...)
	}
	b = append(append(b, `,"payload":`...), e.Payload...)
	if e.Payload == nil {
		b = append(b, "null"...)
	}
	if len(e.Private) > 0 {
		b = append(append(b, `,"private":`...), e.Private...)
	}
	if e.Note != "" {
		b = appendField(b, "note", e.Note)
	}
	if e.Eval != nil {
		b = appendField(b, "eval", *e.Eval)
	}
	if e.NoteDropped {
		b = append(b, `,"noteDropped":true`...)
	}
	return append(b, '}')
}

// appendField appends a comma and a field, or nothing if the value has no JSON.
func appendField(b []byte, name string, value any) []byte {
	text, err := json.Marshal(value)
	if err != nil {
		return b
	}
	return append(append(b, `,"`+name+`":`...), text...)
}

// Actor names the seat that an event is about.
type Actor struct {
	RoomID   string `json:"roomId"`
	PlayerID string `json:"playerId"`
	Seat     int    `json:"seat"`
}

// RoomCreated is the first event of every room.
type RoomCreated struct {
	RoomID    string   `json:"roomId"`
	GameID    string   `json:"gameId"`
	Source    Source   `json:"source"`
	CreatedBy string   `json:"createdBy,omitempty"`
	Options   Options  `json:"options"`
	Players   []Player `json:"players"`
	// Deadline ends the ready check, or the wait for open seats to fill.
	Deadline Time `json:"deadline"`
}

// PlayerJoined reports that an open seat was taken.
type PlayerJoined struct {
	Actor
	Player   Player `json:"player"`
	Deadline Time   `json:"deadline"`
}

// BettingOpened reports that every seat is ready, and that the match starts at Deadline,
// so that spectators have time to bet. Only a room with a betting window has this event.
type BettingOpened struct {
	RoomID   string `json:"roomId"`
	Deadline Time   `json:"deadline"`
}

// MatchStarted reports that play begins.
type MatchStarted struct {
	RoomID  string   `json:"roomId"`
	GameID  string   `json:"gameId"`
	Players []Player `json:"players"`
	// SeedHash is the hex SHA-256 of the 32 bytes that decide all randomness.
	SeedHash string `json:"seedHash"`
}

// TurnStarted opens a turn, or a pause if Seats is empty.
type TurnStarted struct {
	RoomID string `json:"roomId"`
	// PlayerID, Seat and Side are those of the first of Seats.
	PlayerID *string `json:"playerId"`
	Seat     *int    `json:"seat"`
	Side
	Seats    []int  `json:"seats"`
	Phase    string `json:"phase"`
	Deadline Time   `json:"deadline"`
	// Clocks is the time that each seat has left, if the room has clocks.
	Clocks []Seconds       `json:"clocks,omitempty"`
	Sides  []Side          `json:"sides,omitempty"`
	State  json.RawMessage `json:"state,omitempty"`
}

// ActionApplied reports a move. A game may add fields of its own.
type ActionApplied struct {
	Actor
	// Action is what the game chooses to show.
	Action json.RawMessage `json:"action"`
	// ThinkingSec is the time that the player took, from the start of the turn until the
	// server received the action. It is 0 for a move that no player sent.
	ThinkingSec Seconds `json:"thinkingSec"`
	// Auto marks a move that the game played for an absent or late seat.
	Auto bool `json:"auto,omitempty"`
	// Opening marks a move from [Options].Opening.
	Opening bool `json:"opening,omitempty"`
	// Seats, Deadline and State are present when the turn stays open for others.
	Seats    []int           `json:"seats,omitempty"`
	Deadline Time            `json:"deadline,omitzero"`
	State    json.RawMessage `json:"state,omitempty"`
}

// ActionRejected reports a broken rule.
type ActionRejected struct {
	Actor
	Reason  string `json:"reason"`
	Message string `json:"message,omitempty"`
	// Action is the action as sent, unless it is secret or over 256 bytes.
	Action json.RawMessage `json:"action,omitempty"`
}

// TurnTimedOut names the seats that missed a deadline; Actor is the first.
type TurnTimedOut struct {
	Actor
	Seats []int  `json:"seats"`
	Phase string `json:"phase"`
}

// ClockReset reports that the open turn, ready check or betting window has been given its
// full time again, because a restart or a fault of the server kept players from acting.
type ClockReset struct {
	RoomID   string `json:"roomId"`
	Deadline Time   `json:"deadline"`
}

// GameEvent is an announcement by the game, which adds fields of its own.
type GameEvent struct {
	RoomID string `json:"roomId"`
	Name   string `json:"name"`
}

// Reasons for a result that come from the room and not the game.
// [MatchResult].Cancelled says whether the match counts.
const (
	ReasonNoShow      = "no_show"
	ReasonNotAccepted = "not_accepted"
	ReasonDeclined    = "declined"
	ReasonWithdrawn   = "withdrawn"
	ReasonExpired     = "expired"
	ReasonAborted     = "aborted"
)

// MatchResult is the last event of every room.
type MatchResult struct {
	RoomID string `json:"roomId"`
	// WinnerID is nil unless there is exactly one winner.
	WinnerID    *string  `json:"winnerId"`
	WinnerIDs   []string `json:"winnerIds"`
	WinnerSeats []int    `json:"winnerSeats"`
	// ForfeitedSeats lists the seats that resigned, ran out of time or never got
	// ready.
	ForfeitedSeats []int  `json:"forfeitedSeats,omitempty"`
	Reason         string `json:"reason"`
	// Cancelled marks a match that counts as neither won, drawn nor lost.
	Cancelled bool   `json:"cancelled,omitempty"`
	Message   string `json:"message,omitempty"`
	Scores    []int  `json:"scores"`
	// Ratings is indexed by seat. It is empty unless the match was rated.
	Ratings []RatingChange `json:"ratings,omitempty"`
	// Seed is the match's seed in hex. It is empty if the game keeps its record
	// closed, or the match never started.
	Seed  string          `json:"seed,omitempty"`
	Extra json.RawMessage `json:"extra,omitempty"`
	Sides []Side          `json:"sides,omitempty"`
	State json.RawMessage `json:"state,omitempty"`
}

// RatingChange is what a match did to one player's rating in that game.
type RatingChange struct {
	PlayerID string `json:"playerId"`
	Before   int    `json:"before"`
	After    int    `json:"after"`
	Delta    int    `json:"delta"`
}
