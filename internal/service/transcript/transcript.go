// Package transcript puts a room into words for one viewer, and takes moves in notation.
// It works from the snapshot and the events that the viewer may have anyway, so it runs
// on any node, or in a client that has the game, and cannot show a secret.
package transcript

import (
	"encoding/json"
	"fmt"
	"iter"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/text"
	"github.com/parlor/parlor/internal/service/decode"
	"github.com/parlor/parlor/wsproto"
)

// Transcript is a room in words, as of one sequence number.
type Transcript struct {
	RoomID   string         `json:"roomId"`
	Status   wsproto.Status `json:"status"`
	Sequence int            `json:"sequence"`
	Turn     int            `json:"turn"`
	// Seat is nil for a spectator.
	Seat     *int `json:"seat"`
	YourTurn bool `json:"yourTurn"`
	// View is empty if the match has not started.
	View    string  `json:"view"`
	History []Entry `json:"history"`
	// Truncated reports that older events were asked for than History goes back to.
	Truncated    bool        `json:"truncated"`
	LegalActions []text.Move `json:"legalActions"`
}

// Entry is a move, an announcement or a missed deadline.
type Entry struct {
	Sequence int `json:"sequence"`
	// Seat is who moved. It is nil if the entry is not a move.
	Seat *int   `json:"seat"`
	Text string `json:"text"`
	// Auto marks a move that the game played for a late or absent seat.
	Auto bool `json:"auto,omitempty"`
	// Opening marks a move from the room's option "opening", which no player chose.
	Opening bool `json:"opening,omitempty"`
}

// Lines returns the history as sentences that say who moved, such as "seat 1: e5".
func (t Transcript) Lines() []string {
	viewer := engine.Viewer{Seat: engine.Spectator}
	if t.Seat != nil {
		viewer.Seat = *t.Seat
	}
	lines := make([]string, len(t.History))
	for i, entry := range t.History {
		switch {
		case entry.Seat == nil:
			lines[i] = entry.Text
		case entry.Opening:
			lines[i] = fmt.Sprintf("%s: %s (from the room's opening)", viewer.Name(*entry.Seat), entry.Text)
		case entry.Auto:
			lines[i] = fmt.Sprintf("%s: %s (played automatically)", viewer.Name(*entry.Seat), entry.Text)
		default:
			lines[i] = fmt.Sprintf("%s: %s", viewer.Name(*entry.Seat), entry.Text)
		}
	}
	return lines
}

// SceneOf returns what a snapshot's viewer knows of the position.
func SceneOf(snapshot wsproto.Snapshot) engine.Scene {
	scene := engine.Scene{Viewer: engine.Viewer{Seat: engine.Spectator}, View: snapshot.State.State}
	if private := snapshot.Private; private != nil {
		scene.Seat, scene.SeatView, scene.Legal = private.Seat, private.State, private.LegalActions
	}
	return scene
}

// New puts a snapshot into words. The events are the same viewer's, in order and without
// a gap up to the snapshot; later ones are ignored. For a series, info is that of the
// wrapped game. An error means that the game's text is broken, and the zero info will do.
func New(info engine.Info, snapshot wsproto.Snapshot, events iter.Seq[wsproto.Event]) (Transcript, error) {
	return tell(info, snapshot, events, Query{Until: snapshot.Sequence})
}

func tell(info engine.Info, snapshot wsproto.Snapshot, events iter.Seq[wsproto.Event], query Query) (Transcript, error) {
	state, scene := snapshot.State, SceneOf(snapshot)
	scene.Names = query.Names
	t := Transcript{
		RoomID: state.RoomID, Status: state.Status, Sequence: snapshot.Sequence, Turn: state.Turn,
		YourTurn: state.OnTurn(scene.Seat), History: []Entry{}, LegalActions: []text.Move{},
	}
	if scene.Seat != engine.Spectator {
		t.Seat = &scene.Seat
	}
	if state.StartedAt.IsZero() {
		return t, nil
	}
	var err error
	t.View, err = text.View(info, scene)
	if err != nil {
		return t, err
	}
	t.LegalActions, err = text.Legal(info, scene)
	if err != nil {
		return t, err
	}
	return t, t.narrate(info, scene, events, query.Until)
}

func (t *Transcript) narrate(info engine.Info, scene engine.Scene, events iter.Seq[wsproto.Event], until int) error {
	var (
		reports  []engine.Report
		places   []int // of the reports, in the history
		lastTurn wsproto.Event
	)
	for event := range events {
		if event.Sequence > until {
			break
		}
		entry := Entry{Sequence: event.Sequence}
		switch event.Type {
		case wsproto.TypeTurnStarted:
			lastTurn = event
			continue
		case wsproto.TypeTurnTimedOut:
			for _, seat := range decode.Trusted[wsproto.TurnTimedOut](event.Payload).Seats {
				entry.Text = scene.Name(seat) + " ran out of time"
				t.History = append(t.History, entry)
			}
			continue
		case wsproto.TypeActionApplied:
			applied := decode.Trusted[wsproto.ActionApplied](event.Payload)
			entry.Seat, entry.Auto, entry.Opening = &applied.Seat, applied.Auto, applied.Opening
			addedByRoom := []string{"roomId", "playerId", "seat", "auto", "seats", "deadline", "state", "thinkingSec"}
			if applied.Opening { // otherwise a field of that name is the game's own
				addedByRoom = append(addedByRoom, "opening")
			}
			reports = append(reports, engine.Report{
				Public:  without(event.Payload, addedByRoom...),
				Private: without(event.Private, "seat", "state", "legalActions"),
			})
		case wsproto.TypeGameEvent:
			reports = append(reports, engine.Report{
				Name:    decode.Trusted[wsproto.GameEvent](event.Payload).Name,
				Public:  without(event.Payload, "roomId", "name"),
				Private: without(event.Private, "seat"),
			})
		default:
			continue
		}
		places, t.History = append(places, len(t.History)), append(t.History, entry)
	}
	if until < t.Sequence && lastTurn.Sequence > 0 {
		// A narrator works back from the position that the reports led to.
		scene = engine.Scene{Viewer: scene.Viewer, View: decode.Trusted[wsproto.TurnStarted](lastTurn.Payload).State}
	}
	lines, err := text.Narrate(info, scene, reports)
	for i, line := range lines {
		t.History[places[i]].Text = line
	}
	return err
}

// without returns an object without the fields that the room added to it, which leaves
// what the game wrote. It returns nil if that is nothing.
func without(object json.RawMessage, names ...string) json.RawMessage {
	var fields map[string]json.RawMessage
	_ = json.Unmarshal(object, &fields) // an absent part has no fields
	for _, name := range names {
		delete(fields, name)
	}
	if len(fields) == 0 {
		return nil
	}
	rest, _ := json.Marshal(fields) // they have just been decoded
	return rest
}
