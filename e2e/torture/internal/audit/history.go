// Package audit compares what clients saw with a server's final log. It knows the
// protocol from its manual, and shares no code with the server.
package audit

import (
	"fmt"
	"strings"
	"time"

	"github.com/tidwall/gjson"
)

// History is all that is known of a run.
type History struct {
	// Logs were read once everything had finished and the servers had crashed once more.
	Logs      map[string]*Log
	Witnesses []*Witness
	// Listed holds the rooms of /api/history.
	Listed      []string
	Leaderboard []Standing
	Outages     []Outage
}

// JSON is text as it was received.
type JSON string

// Get picks a part by a gjson path.
func (j JSON) Get(path string) gjson.Result { return gjson.Get(string(j), path) }

// Without returns an object without one of its fields.
func (j JSON) Without(name string) JSON {
	if !j.Get(name).Exists() {
		return j
	}
	var fields []string
	for key, value := range gjson.Parse(string(j)).ForEach {
		if key.Str != name {
			fields = append(fields, key.Raw+":"+value.Raw)
		}
	}
	return JSON("{" + strings.Join(fields, ",") + "}")
}

// Event is one of a room's events, without its legal actions, which are not stored.
type Event struct {
	Type             string
	Sequence         int
	At               time.Time
	Payload, Private JSON
	// Note is the array [note, eval], or empty if the event has neither.
	Note JSON
	// Received is when a client got the event.
	Received time.Time
}

func (e Event) String() string {
	return fmt.Sprintf("%s at %s %.200s %.200s", e.Type, e.At.Format(time.StampMilli), e.Payload, e.Private)
}

func (e Event) seat() int { return int(e.Payload.Get("seat").Int()) }

// name is the type, or for an announcement by the game, its name.
func (e Event) name() string {
	if e.Type == "game_event" {
		return e.Payload.Get("name").Str
	}
	return e.Type
}

// isMove reports whether a player's own action was accepted.
func (e Event) isMove() bool { return e.Type == "action_applied" && !e.Payload.Get("auto").Bool() }

// action is what was played, as far as the viewer is told.
func (e Event) action() gjson.Result {
	if secret := e.Private.Get("action"); secret.Exists() {
		return secret
	}
	return e.Payload.Get("action")
}

// Log is a room's stored events, as the public and as each seat reads them.
type Log struct {
	Public []Event
	Seats  [][]Event
}

// Spectator is the seat of somebody who only watches.
const Spectator = -1

func (l *Log) seenBy(seat int) []Event {
	if seat == Spectator {
		return l.Public
	}
	return l.Seats[seat]
}

func (l *Log) game() string { return l.Public[0].Payload.Get("gameId").Str }

func (l *Log) result() JSON { return l.Public[len(l.Public)-1].Payload }

// Transport is a way to reach a room.
type Transport string

// The transports.
const (
	Socket    Transport = "WebSocket"
	Shared    Transport = "WebSocket with many rooms"
	Polling   Transport = "REST"
	Watching  Transport = "WebSocket spectator"
	Streaming Transport = "SSE spectator"
	Arena     Transport = "Agent Arena"
	Club      Transport = "Reversi club"
	League    Transport = "league.v2"
)

// Witness is what one client saw and did in one room, over all its connections.
// Each list is in the order of arrival.
type Witness struct {
	RoomID    string
	Seat      int
	Transport Transport

	Events    []Event
	Snapshots []Snapshot
	Actions   []*Action

	// A compatibility API has neither events nor acks. Its client notes the Moves
	// that it chose, each once however often it was sent, and the server's Reports.
	Moves, Reports []JSON

	// Denial is the refusal with which the server denied the room or its past.
	Denial string
}

// Snapshot is a room's state at a sequence.
type Snapshot struct {
	Sequence int
	// Known is the highest sequence that the client had seen when it asked.
	Known         int
	View, Private JSON
}

// Action is one actionId, and every answer to it.
type Action struct {
	ID   string
	Body JSON
	// Note is as in an [Event].
	Note JSON
	// Turn is 0 if the action named none.
	Turn int
	Acks []Ack
}

// Ack is the outcome of an action.
type Ack struct {
	Sequence            int
	Accepted, Duplicate bool
}

// Standing is a row of the leaderboard.
type Standing struct {
	GameID, PlayerID            string
	Rating, Wins, Draws, Losses int
}

// Outage is a time throughout which some rooms could not be played.
type Outage struct {
	From, To time.Time
	// Rooms is nil if it struck them all.
	Rooms map[string]bool
}

func (o Outage) struck(roomID string) bool { return o.Rooms == nil || o.Rooms[roomID] }
