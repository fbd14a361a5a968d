package room

import (
	"encoding/json"
	"slices"

	"github.com/tidwall/gjson"

	"github.com/parlor/parlor/wsproto"
)

// Audience is a class of viewers who all get the same bytes.
type Audience struct {
	Seat int
	// Legal asks for the seat's legal actions.
	Legal bool
	// OmitViews leaves the views and their copies out of events, but not out of snapshots.
	OmitViews bool
}

// Trim returns an event from [Feed.Events] or [Feed.Next] without the fields that the
// audience does not want. It only ever removes, and does not change the event's memory.
func (a Audience) Trim(e wsproto.Event) wsproto.Event {
	if a.OmitViews {
		e = withoutViews(e)
	}
	if !a.Legal && !e.Replay && e.Type == wsproto.TypeTurnStarted {
		e.Private = withoutFields(e.Private, "legalActions")
	}
	return e
}

// viewFields are the fields of an action_applied that hold a view, or repeat the position
// from one. They are known by name, since the rest of what a game attaches to a move may
// be the only report of what the move did.
var viewFields = []string{"state", "board", "moves", "fen", "handCounts", "community"}

func withoutViews(e wsproto.Event) wsproto.Event {
	switch e.Type {
	case wsproto.TypeTurnStarted, wsproto.TypeMatchResult:
		e.Payload, e.Private = withoutFields(e.Payload, "state"), withoutFields(e.Private, "state")
	case wsproto.TypeActionApplied:
		e.Payload, e.Private = withoutFields(e.Payload, viewFields...), withoutFields(e.Private, "state")
	case wsproto.TypeGameEvent:
		if gjson.GetBytes(e.Payload, "name").Str == "game_finished" { // a game of a series
			e.Payload = withoutFields(e.Payload, "finalState")
		}
	}
	return e
}

// withoutFields returns a copy of a JSON object that lacks the named fields. The others
// keep their order and their bytes. An absent object stays absent.
func withoutFields(object json.RawMessage, names ...string) json.RawMessage {
	if len(object) == 0 {
		return object
	}
	kept := append(make([]byte, 0, min(len(object), 512)), '{')
	for name, value := range gjson.ParseBytes(object).ForEach {
		if slices.Contains(names, name.Str) {
			continue
		}
		if len(kept) > len("{") {
			kept = append(kept, ',')
		}
		kept = append(append(append(kept, name.Raw...), ':'), value.Raw...)
	}
	return append(kept, '}')
}
