package room

import (
	"bytes"
	"encoding/json"
	"slices"

	"github.com/parlor/parlor/wsproto"
)

// Verb says what a [Command] asks for.
type Verb string

// The verbs. Repeating one changes nothing, except Act without an action id.
const (
	Join     = Verb(inputJoin)   // take an open seat
	Accept   = Verb(inputAccept) // accept an invitation without being ready yet
	Ready    = Verb(inputReady)
	Act      = Verb(inputAction)
	Resign   = Verb(inputResign) // before the start: decline or withdraw
	Withdraw = Verb("withdraw")  // Resign, but refused once the match has started
	Abort    = Verb(inputAbort)  // end the room unrated; for the operator, not a player
)

const maxActionIDBytes = 64

// Command is a request to change a room.
type Command struct {
	Verb     Verb
	RoomID   string
	PlayerID string
	// Seat picks among the seats of a house bot that holds several.
	Seat int
	// Play goes with Act.
	wsproto.Play
	// Text is the player's name for Join, and the reason for Abort.
	Text string
	// Limited refuses, with ROOM_LIMIT, to take or accept a seat for a player who has
	// reached [Limits].RoomsPerPlayer.
	Limited bool
}

// normalize refuses a command that is wrong whatever state its room is in.
func (c *Command) normalize() error {
	if c.RoomID == "" {
		return ErrRoomIDRequired
	}
	if c.Verb != Act {
		return nil
	}
	if (len(c.Action) == 0 || string(c.Action) == "null") && len(c.Position) > 0 {
		c.Action = slices.Concat([]byte(`{"position":`), c.Position, []byte(`}`))
	}
	switch {
	case !bytes.HasPrefix(bytes.TrimSpace(c.Action), []byte("{")):
		return wsproto.Errorf(wsproto.CodeActionInvalid, "action is required, and must be a JSON object")
	case len(c.ActionID) > maxActionIDBytes:
		return wsproto.Errorf(wsproto.CodeMalformed, "actionId may have %d bytes, not %d", maxActionIDBytes, len(c.ActionID))
	case c.Turn < 0:
		return wsproto.Errorf(wsproto.CodeMalformed, "turn must not be negative")
	}
	return normalizeNote(&c.Play)
}

// seatIn returns the seat that the command speaks for.
func (c *Command) seatIn(players []Seat) (int, error) {
	if c.Seat >= 0 && at(players, c.Seat).PlayerID == c.PlayerID && c.PlayerID != "" {
		return c.Seat, nil
	}
	if seat := seatOf(players, c.PlayerID); seat != Spectator {
		return seat, nil
	}
	return Spectator, ErrNotMember(c.RoomID)
}

// ErrNotMember is the refusal for a player who has no seat in the room.
func ErrNotMember(roomID string) error {
	return wsproto.Errorf(wsproto.CodeRoomNotMember, "you have no seat in room %s", roomID)
}

// ErrRoomIDRequired is the refusal for a request that names no room.
var ErrRoomIDRequired = wsproto.Errorf(wsproto.CodeRoomIDRequired, "roomId is required")

// admit turns a command into an input for an unfinished table. An action that was
// sent before gives its first ack instead.
func (t *table) admit(c *Command) (in input, repeated *wsproto.Ack, err error) {
	in.kind = inputKind(c.Verb)
	switch c.Verb {
	case Withdraw:
		in.kind = inputResign
		if t.status != wsproto.StatusWaiting {
			return in, nil, wsproto.Errorf(wsproto.CodeRoomNotActive, "the match has started, so it can only be resigned")
		}
	case Join:
		in.data = mustJSON(Seat{PlayerID: c.PlayerID, Name: c.Text})
		return in, nil, nil
	case Abort:
		in.data = mustJSON(c.Text)
		return in, nil, nil
	}
	in.seat, err = c.seatIn(t.players)
	if err != nil || c.Verb != Act {
		return in, nil, err
	}
	if ack := t.acks.repeat(in.seat, c); ack != nil {
		return in, ack, nil
	}
	in.actionID, in.data = c.ActionID, c.Action
	switch {
	case t.status != wsproto.StatusActive && t.bettingOpened:
		err = wsproto.Errorf(wsproto.CodeRoomNotActive, "the match has not started: it does when the betting window ends")
	case t.status != wsproto.StatusActive:
		err = wsproto.Errorf(wsproto.CodeRoomNotActive, "the match has not started: every seat must be ready first")
	case c.Turn != 0 && c.Turn != t.turn.seq:
		err = wsproto.Errorf(wsproto.CodeActionStale, "the action answers turn %d, but the open turn is %d", c.Turn, t.turn.seq).
			With("turn", t.turn.seq)
	}
	return in, nil, err
}

// ack is the answer to the action that an inputAction or inputReject records.
func (in *input) ack(roomID string) wsproto.Ack {
	ack := wsproto.Ack{Type: wsproto.TypeAck, RoomID: roomID, ActionID: in.actionID, Sequence: in.seq, Accepted: in.kind == inputAction}
	ack.NoteDropped = in.note != nil && in.note.dropped
	if in.kind == inputReject {
		var r rejection
		_ = json.Unmarshal(in.data, &r) // if the stored data is damaged, the ack has no reason
		ack.Reason, ack.Message = r.Code, r.Message
	}
	return ack
}

// answerFinished answers a command for a room that has ended. A repeat gets what
// it got the first time.
func (f *Feed) answerFinished(c *Command) (wsproto.Ack, error) {
	finished := wsproto.Errorf(wsproto.CodeMatchFinished, "the match in room %s is over", c.RoomID)
	seat, err := c.seatIn(f.players)
	switch {
	case err != nil && (c.Verb == Join || c.Verb == Abort):
		return wsproto.Ack{}, finished
	case err != nil || c.Verb == Join:
		return wsproto.Ack{}, err
	}
	for _, in := range f.history.whole().inputs {
		switch {
		case in.seat != seat:
		case c.Verb != Act && in.kind == inputKind(c.Verb):
			return wsproto.Ack{}, nil
		case c.Verb == Act && c.ActionID != "" && in.actionID == c.ActionID:
			ack := in.ack(c.RoomID)
			ack.Duplicate = true
			return ack, nil
		}
	}
	return wsproto.Ack{}, finished
}
