package bot

import (
	"bufio"
	"bytes"
	"encoding/json"
	"time"

	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

// journal keeps the events that a program has yet to be told, and writes its lines.
type journal struct {
	seat   int
	gameID string
	untold []wsproto.Event
	// toldMoves are the events that moved the game, among those that a process has answered.
	toldMoves []wsproto.Event
}

// turnLine is the line that asks a program for an action.
type turnLine struct {
	client.Turn
	TimeLeftSec  wsproto.Seconds `json:"timeLeftSec"`
	EarlierMoves []earlierMove   `json:"earlierMoves,omitempty"`
}

// earlierMove is as much of an event as it takes to play the game again.
type earlierMove struct {
	Type     string      `json:"type"`
	Sequence int         `json:"sequence"`
	Payload  movePayload `json:"payload"`
}

type movePayload struct {
	Seat   json.RawMessage `json:"seat,omitempty"`
	Seats  json.RawMessage `json:"seats,omitempty"`
	Action json.RawMessage `json:"action,omitempty"`
}

// resultLine is the line that tells a program how a match ended.
type resultLine struct {
	Type string `json:"type"`
	client.Room
	Outcome history.Outcome `json:"outcome"`
	Result  json.RawMessage `json:"result"`
	Events  []wsproto.Event `json:"events"`
}

func (j *journal) add(event wsproto.Event) {
	if event.Type == wsproto.TypeRoomCreated {
		j.gameID = payloadOf[wsproto.RoomCreated](event).GameID
	}
	// The line has the legal actions once already, and they can be most of its size.
	event.Private = withoutField(event.Private, "legalActions")
	event.Replay = false
	j.untold = append(j.untold, event)
}

// markTold notes that the program has answered the events so far.
func (j *journal) markTold() {
	for _, event := range j.untold {
		switch event.Type {
		case wsproto.TypeActionApplied, wsproto.TypeActionRejected, wsproto.TypeTurnTimedOut:
			j.toldMoves = append(j.toldMoves, event)
		}
	}
	j.untold = nil
}

// turnLine also tells a process that is new of the moves that its predecessors were told.
func (j *journal) turnLine(turn client.Turn, left time.Duration, isNewProcess bool) (string, error) {
	events := append([]wsproto.Event{}, j.untold...)
	turn.Events = events // unlike the caller's, they include those of a turn that got no answer
	line := turnLine{Turn: turn, TimeLeftSec: wsproto.SecondsOf(max(0, left))}
	if isNewProcess {
		for _, event := range j.toldMoves {
			line.EarlierMoves = append(line.EarlierMoves, earlierMove{event.Type, event.Sequence, payloadOf[movePayload](event)})
		}
	}
	encoded, err := json.Marshal(line)
	if len(encoded) < bufio.MaxScanTokenSize {
		return string(encoded), err
	}
	// Some languages read lines of at most 64 KiB by default. The views that the events
	// repeat are what a long line can best do without, and after them the earlier moves.
	for i, event := range events {
		if event.Type == wsproto.TypeTurnStarted || event.Type == wsproto.TypeActionApplied {
			events[i].Payload, events[i].Private = withoutField(event.Payload, "state"), withoutField(event.Private, "state")
		}
	}
	encoded, err = json.Marshal(line)
	if len(encoded) >= bufio.MaxScanTokenSize && line.EarlierMoves != nil {
		line.EarlierMoves = nil
		encoded, err = json.Marshal(line)
	}
	return string(encoded), err
}

func (j *journal) resultLine(event wsproto.Event) string {
	result := payloadOf[wsproto.MatchResult](event)
	encoded, _ := json.Marshal(resultLine{ // its raw parts are JSON that a room has written
		Type: "result", Room: client.Room{RoomID: result.RoomID, GameID: j.gameID, Seat: j.seat},
		Outcome: history.OutcomeOf(result, j.seat), Result: event.Payload, Events: j.untold,
	})
	return string(encoded)
}

// withoutField returns a JSON object less one field, and anything else as it is.
func withoutField(object json.RawMessage, name string) json.RawMessage {
	if !bytes.Contains(object, []byte(name)) {
		return object // most events are spared the decoding
	}
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(object, &fields); err != nil || fields[name] == nil {
		return object
	}
	delete(fields, name)
	shorter, _ := json.Marshal(fields) // they have just been decoded
	return shorter
}
