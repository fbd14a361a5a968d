package wsproto

import "encoding/json"

// The types of frame that a client sends.
const (
	TypeJoinRoom     = "join_room"
	TypeWatchRoom    = "watch_room"
	TypeLeaveRoom    = "leave_room"
	TypeRequestState = "request_state"
	TypeReady        = "ready"
	TypeResign       = "resign"
	TypePlayAction   = "play_action"
	TypeReportFault  = "report_fault"
	TypeHello        = "hello"
	TypeQueue        = "queue"
	TypeUnqueue      = "unqueue"
	TypeWatchLobby   = "watch_lobby"
	TypePing         = "ping"
)

// The types of frame that the server sends, beside those of an [Event].
const (
	TypeRoomState     = "room_state"
	TypeAck           = "ack"
	TypeFaultReported = "fault_reported"
	TypeError         = "error"
	TypeWelcome       = "welcome"
	TypeRoomAssigned  = "room_assigned"
	TypeQueued        = "queued"
	TypeUnqueued      = "unqueued"
	TypeLobby         = "lobby"
	TypePong          = "pong"
)

// Request is any frame that a client sends. Its Type decides which other fields are
// read.
type Request struct {
	Type   string `json:"type"`
	RoomID string `json:"roomId,omitempty"`
	GameID string `json:"gameId,omitempty"`
	// SinceSeq asks for the stored events after this one. Nil asks for none.
	SinceSeq *int `json:"sinceSeq,omitempty"`
	Play
	// Fault goes with report_fault, and may go with resign.
	Fault *Fault `json:"fault,omitempty"`
}

// MaxNoteBytes is the most that [Play].Note may have, as UTF-8.
const MaxNoteBytes = 4096

// Play is an action, with optional fields that keep it from being applied twice or to
// the wrong turn, and that say why it was chosen.
type Play struct {
	Action json.RawMessage `json:"action,omitempty"`
	// Position is short for the action {"position": …}.
	Position json.RawMessage `json:"position,omitempty"`
	// ActionID makes a retry safe: the same id gets the first outcome again.
	ActionID string `json:"actionId,omitempty"`
	// Turn is the sequence of the turn_started being answered. Zero means any.
	Turn int `json:"turn,omitempty"`
	// Note is any text about the action, of at most [MaxNoteBytes]. Eval is how good the
	// position is for the mover, on a scale of their own. [Event] says who gets them.
	Note string   `json:"note,omitempty"`
	Eval *float64 `json:"eval,omitempty"`
}

// Snapshot is the room_state frame: a room as of one sequence number.
type Snapshot struct {
	Type     string    `json:"type"`
	Sequence int       `json:"sequence"`
	State    RoomState `json:"state"`
	Private  *Private  `json:"private,omitempty"`
}

// Ack is the outcome of an action.
type Ack struct {
	Type     string `json:"type"`
	RoomID   string `json:"roomId"`
	ActionID string `json:"actionId,omitempty"`
	// Sequence is that of the action_applied or action_rejected event.
	Sequence  int  `json:"sequence"`
	Accepted  bool `json:"accepted"`
	Duplicate bool `json:"duplicate"`
	// Reason and Message say why an action was not accepted.
	Reason  string `json:"reason,omitempty"`
	Message string `json:"message,omitempty"`
	// NoteDropped reports that the action was logged without its note, because the seat
	// has used up its share of the room's space for notes.
	NoteDropped bool `json:"noteDropped,omitempty"`
}

// ErrorFrame is an [Error] on a socket, with the ids of the frame that it answers.
type ErrorFrame struct {
	Type string `json:"type"`
	Error
	RoomID   string `json:"roomId,omitempty"`
	GameID   string `json:"gameId,omitempty"`
	ActionID string `json:"actionId,omitempty"`
}

// Welcome answers hello.
type Welcome struct {
	Type     string      `json:"type"`
	PlayerID string      `json:"playerId"`
	Rooms    []RoomBrief `json:"rooms"`
}

// RoomBrief is one of a player's unfinished rooms.
type RoomBrief struct {
	RoomID   string `json:"roomId"`
	GameID   string `json:"gameId"`
	Source   Source `json:"source"`
	Status   Status `json:"status"`
	Sequence int    `json:"sequence"`
	YourTurn bool   `json:"yourTurn"`
}

// RoomAssigned tells a player of a new room.
type RoomAssigned struct {
	Type    string  `json:"type"`
	RoomID  string  `json:"roomId"`
	GameID  string  `json:"gameId"`
	Source  Source  `json:"source"`
	Options Options `json:"options"`
	// CreatedBy is the player who made a challenge.
	CreatedBy string `json:"createdBy,omitempty"`
}

// Queued is the queued or unqueued frame.
type Queued struct {
	Type     string `json:"type"`
	GameID   string `json:"gameId"`
	TicketID string `json:"ticketId,omitempty"`
}

// Pong answers ping.
type Pong struct {
	Type string `json:"type"`
	// Timestamp is the server's time in Unix milliseconds.
	Timestamp int64 `json:"timestamp"`
}

// Lobby lists a server's unfinished rooms and its queues.
type Lobby struct {
	Type string `json:"type,omitempty"`
	// Rooms is a page of the unfinished rooms: active ones first, then the newest.
	Rooms []RoomState `json:"rooms"`
	// Total counts the rooms on all pages.
	Total  int     `json:"total"`
	More   bool    `json:"more"`
	Queues []Queue `json:"queues"`
}

// Queue says how many players are waiting for a match of one game.
type Queue struct {
	GameID  string `json:"gameId"`
	Waiting int    `json:"waiting"`
}

// Ticket is a place in a queue.
type Ticket struct {
	TicketID string `json:"ticketId"`
	// Status is "waiting" or "matched".
	Status    string  `json:"status"`
	GameID    string  `json:"gameId"`
	RoomID    *string `json:"roomId"`
	CreatedAt Time    `json:"createdAt"`
	MatchedAt Time    `json:"matchedAt"`
}
