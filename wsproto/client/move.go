package client

import (
	"encoding/json"
	"math"
	"strings"

	"github.com/parlor/parlor/wsproto"
)

// Move is an action with the bot's reasons for it. [Bot].Choose may return one in place
// of a bare action. [wsproto.Event] says who gets to read the reasons.
type Move struct {
	Action any
	// Note is cut to [wsproto.MaxNoteBytes].
	Note string
	// Eval is how good the position is for the mover. It is left out unless it is finite.
	Eval *float64
}

// Resignation is the error with which [Bot].Choose or Prepare gives up one match. The
// session goes on.
type Resignation struct {
	// Fault, if set, tells the organiser of a league why.
	Fault *wsproto.Fault
}

// Error implements the error interface.
func (r *Resignation) Error() string {
	if r.Fault == nil {
		return "the bot resigns"
	}
	return "the bot resigns: " + r.Fault.Cause
}

// playOf encodes what Choose returned. The result is nil if that was no action.
func playOf(chosen any) (*wsproto.Play, error) {
	move, isMove := chosen.(Move)
	if pointer, ok := chosen.(*Move); ok && pointer != nil {
		move, isMove = *pointer, true
	}
	if !isMove {
		move.Action = chosen
	}
	action, err := json.Marshal(move.Action)
	if err != nil || string(action) == "null" {
		return nil, err
	}
	// No move may be refused for the sake of its note.
	note := strings.ToValidUTF8(move.Note, "\ufffd")
	play := &wsproto.Play{Action: action, Note: strings.ToValidUTF8(note[:min(len(note), wsproto.MaxNoteBytes)], "")}
	if move.Eval != nil && !math.IsNaN(*move.Eval) && !math.IsInf(*move.Eval, 0) {
		play.Eval = new(*move.Eval) // a copy, since the play may be sent again later
	}
	return play, nil
}
