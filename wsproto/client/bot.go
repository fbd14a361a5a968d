package client

import (
	"context"
	"encoding/json"
	"log/slog"
	"time"

	"github.com/parlor/parlor/wsproto"
)

// Bot says how to play. Only Choose is required.
//
// Each room has its own goroutine that calls these functions. Calls for one room
// come in order and never overlap; calls for different rooms are concurrent. A slow
// call delays only its own room.
type Bot struct {
	// Choose returns the action to play: a value that encodes as a JSON object, such
	// as one of turn.LegalActions, or a [Move] that holds one. Nil leaves the turn
	// unanswered.
	//
	// Its context has the turn's deadline, converted to this machine's clock, and is
	// cancelled early if the turn ends. A [*Resignation] gives up the match. Any other
	// error stops the session, unless that context has ended. Choose is called again
	// for the same turn if its action is rejected, or if it returned none and the
	// server then moves the deadline.
	Choose func(ctx context.Context, turn Turn) (action any, err error)

	// Prepare does what must not be done on the clock, such as loading a model. It is
	// called once for each room that is to be played, before OnEvent and Choose, and
	// the seat gets ready only when it has returned. State is the room as it was found:
	// a match that an earlier session left is under way already.
	//
	// Its context ends if the room does, as when the ready check runs out. Its errors
	// mean what those of Choose do.
	Prepare func(ctx context.Context, room Room, state wsproto.RoomState) error

	// Accept decides on a challenge from another player. Nil declines them all.
	// Every other room is played: those from the queue or a league, the player's
	// own challenges, and matches under way when the session began.
	Accept func(room wsproto.RoomState) bool

	// Terms declines challenges whatever Accept would say, and logs why. MaxConcurrent
	// is checked last, so Accept may have agreed to a challenge that is then declined.
	Terms Terms

	// OnLeave is the last call for a room: after its result, after it was declined, or
	// when the server no longer has it. It is not called when the session ends.
	OnLeave func(room Room)

	// OnEvent receives every event of each room that is played, exactly once and in
	// order from the first. Choose is called for a turn only after OnEvent has had
	// all events up to it.
	OnEvent func(room Room, event wsproto.Event)

	// Games, unless empty, lists the ids of the games to play. The player's rooms
	// of other games are left alone, for another program to play.
	Games []string

	// OmitViews asks the server to leave the views out of events, which saves most of the
	// bytes of a move. It is for a bot that keeps its own position from Turn.Events. A
	// turn then has State and Private only if it came from a snapshot. In a game with
	// secrets, get the seat's cards after a deal from /api/rooms/{id}, with [Client.Call].
	OmitViews bool

	// Heartbeat is the time between pings. If a ping is still unanswered when the
	// next is due, the session reconnects. The default is 5 seconds.
	Heartbeat time.Duration

	// Logger records lost connections and rejected actions. The default is
	// [slog.Default].
	Logger *slog.Logger
}

// Room is the bot's place in a match.
type Room struct {
	RoomID string `json:"roomId"`
	GameID string `json:"gameId"`
	Seat   int    `json:"seat"`
}

// Turn is what a seat knows when it must act. Its slices must not be changed.
type Turn struct {
	Room
	// Number is the sequence of the turn_started event that opened the turn.
	Number  int              `json:"turn"`
	Players []wsproto.Player `json:"players"`
	Options wsproto.Options  `json:"options"`
	Phase   string           `json:"phase"`
	// Clocks is the time that each seat had as the turn began, if the room has clocks.
	Clocks []wsproto.Seconds `json:"clocks,omitempty"`
	// State is the game's public view, and Private the seat's own. In a game
	// without secrets they are the same. With [Bot].OmitViews they may be nil.
	State   json.RawMessage `json:"state"`
	Private json.RawMessage `json:"private"`
	// LegalActions are ready to send. The list is empty only if the game cannot
	// know them, as when a commitment is to be revealed.
	LegalActions []json.RawMessage `json:"legalActions"`
	// Events is all that the seat has seen since Choose was last called in this room.
	Events []wsproto.Event `json:"events"`
	// Rejections says why the earlier answers to this turn were refused. After
	// ten, the turn is left unanswered.
	Rejections []wsproto.Error `json:"rejections,omitempty"`
}
