package engine

import (
	"encoding/json"
	"fmt"
)

// This file holds the optional parts of [Info] that put a game into words, for people
// and language models. They work on what a viewer has been sent, never on a match. So
// they cannot show a secret, cost a move nothing, and run wherever the views are.
// Like the rest of a game they are pure, and they are safe for concurrent use.

// Viewer is who a text is written for.
type Viewer struct {
	// Seat is the viewer's seat, or [Spectator].
	Seat int `json:"seat"`
	// Names is what to call each seat. It may be empty; use [Viewer.Name].
	Names []string `json:"names,omitempty"`
}

// Name returns what a text should call a seat: by default "seat 1", or "seat 1 (you)".
func (v Viewer) Name(seat int) string {
	switch {
	case 0 <= seat && seat < len(v.Names):
		return v.Names[seat]
	case seat == v.Seat:
		return fmt.Sprintf("seat %d (you)", seat)
	default:
		return fmt.Sprintf("seat %d", seat)
	}
}

// Scene is all that a viewer knows of a position.
type Scene struct {
	Viewer
	View json.RawMessage `json:"view,omitempty"`
	// SeatView is empty for a spectator.
	SeatView json.RawMessage `json:"seatView,omitempty"`
	// Legal is the JSON array of the viewer's legal actions, if they are on turn.
	Legal json.RawMessage `json:"legal,omitempty"`
}

// TextView describes a scene in plain text, for a font of fixed width. The text should
// hold all that a player needs to choose a move, apart from the rules and the list of
// legal moves. It should quote, as %q does, any text that a player wrote.
type TextView func(scene Scene) (string, error)

// NewTextView makes a [TextView] from a typed function. The public view and then the
// seat's own are decoded into one V. A panic in describe becomes an error.
func NewTextView[V any](describe func(view V, viewer Viewer) string) TextView {
	return func(scene Scene) (_ string, err error) {
		defer recoverAsError(&err)
		view, err := decodeMerged[V]("the view", scene.View, scene.SeatView)
		if err != nil {
			return "", err
		}
		return describe(view, scene.Viewer), nil
	}
}

// Notation is a short way to write an action, such as "e4" or "raise 60".
type Notation struct {
	// Write returns one line for each action. Different legal actions must get
	// different lines. For a past move that the [Narrator] does not tell, it is
	// called with a scene that holds only the viewer.
	Write func(scene Scene, actions []json.RawMessage) ([]string, error)
	// Read returns the action that a text means, for a seat on turn. The action need
	// not be legal, since the match will judge it. Read returns a [*Rejection] if the
	// text means none, with [CodeInvalid] if it could not be understood.
	//
	// Read may be nil if Legal lists every action. Whatever Write gives for a legal
	// action is understood without it, in any case of letters.
	Read func(scene Scene, text string) (json.RawMessage, error)
}

// NewNotation makes a [Notation] from typed functions, of which read may be nil. V is
// decoded as for [NewTextView]. An error from read that was not made by [Reject] counts
// as [CodeInvalid], and a panic in either function becomes an error.
func NewNotation[V, A any](
	write func(view V, legal []A, action A) string,
	read func(view V, legal []A, text string) (A, error),
) Notation {
	notation := Notation{Write: func(scene Scene, actions []json.RawMessage) (_ []string, err error) {
		defer recoverAsError(&err)
		view, legal, err := decodeScene[V, A](scene)
		if err != nil {
			return nil, err
		}
		lines := make([]string, len(actions))
		for i, data := range actions {
			action, err := decodeMerged[A]("an action", data)
			if err != nil {
				return nil, err
			}
			lines[i] = write(view, legal, action)
		}
		return lines, nil
	}}
	if read == nil {
		return notation
	}
	notation.Read = func(scene Scene, text string) (_ json.RawMessage, err error) {
		defer recoverAsError(&err)
		view, legal, err := decodeScene[V, A](scene)
		if err != nil {
			return nil, err
		}
		action, err := read(view, legal, text)
		if err != nil {
			return nil, asRejection(err, CodeInvalid)
		}
		return json.Marshal(action)
	}
	return notation
}

// Report is an [Event] as one viewer received it.
type Report struct {
	// Name is that of an announcement, and empty for a move.
	Name string `json:"name,omitempty"`
	// Public is an announcement's public object. For a move it has the field "action",
	// which is the action as shown, and any fields from [Step.Attach].
	Public json.RawMessage `json:"public,omitempty"`
	// Private is the viewer's part of an announcement. For the viewer's own move in a
	// game with secrets, it has the field "action", which is the whole action.
	Private json.RawMessage `json:"private,omitempty"`
}

// Narrator writes a match's history. It is given the latest reports, oldest first, and
// the scene that they led to. It returns one line for each; the line of a move does not
// say who made it. An empty line asks for the default, which is the [Notation] of a
// move and the JSON of an announcement.
//
// A game needs a Narrator if it makes announcements, if its notation depends on the
// position, or if it shows actions in a form other than their own.
type Narrator func(scene Scene, reports []Report) ([]string, error)

// NewNarrator makes a [Narrator] from a typed function, which is given a report's name,
// and its public and then its private part decoded into one E. A panic in tell becomes
// an error.
func NewNarrator[E any](tell func(name string, event E, viewer Viewer) string) Narrator {
	return func(scene Scene, reports []Report) (_ []string, err error) {
		defer recoverAsError(&err)
		lines := make([]string, len(reports))
		for i, report := range reports {
			event, err := decodeMerged[E]("an event", report.Public, report.Private)
			if err != nil {
				return nil, err
			}
			lines[i] = tell(report.Name, event, scene.Viewer)
		}
		return lines, nil
	}
}

func decodeScene[V, A any](scene Scene) (view V, legal []A, err error) {
	view, err = decodeMerged[V]("the view", scene.View, scene.SeatView)
	if err != nil {
		return view, nil, err
	}
	legal, err = decodeMerged[[]A]("the legal actions", scene.Legal)
	return view, legal, err
}

// decodeMerged decodes each part that is not empty into the same value, so that later
// parts add to earlier ones.
func decodeMerged[T any](what string, parts ...json.RawMessage) (value T, err error) {
	for _, part := range parts {
		if len(part) == 0 {
			continue
		}
		if err := json.Unmarshal(part, &value); err != nil {
			return value, fmt.Errorf("decoding %s: %w", what, err)
		}
	}
	return value, nil
}
