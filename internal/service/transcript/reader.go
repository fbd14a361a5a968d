package transcript

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"log/slog"
	"math"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/text"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// MaxEvents is how far back a transcript from a [Reader] goes. It bounds the work of one
// request.
const MaxEvents = 4000

// Reader puts a hub's rooms into words. It keeps no state, and is safe for concurrent use.
type Reader struct {
	Hub    *room.Hub
	Logger *slog.Logger
}

// Query chooses the history of a transcript, and how it is told.
type Query struct {
	// Since and Until bound the history to the events after Since, up to and including
	// Until. An Until of 0 means the snapshot's sequence.
	Since, Until int
	// Names is what to call each seat, in place of "seat 0". It may be empty.
	Names []string
	// Reveal tells each move as its own player was told it. It has no effect before
	// the match has ended, nor on a match whose record is closed.
	Reveal bool
}

// Read returns the transcript of a snapshot of the feed, with the history after since. If
// the game is gone or its text fails, the transcript is in JSON, so that play can go on.
func (r Reader) Read(feed *room.Feed, snapshot wsproto.Snapshot, since int) (Transcript, error) {
	return r.Query(feed, snapshot, Query{Since: since})
}

// Query is [Reader.Read] with a choice of history.
func (r Reader) Query(feed *room.Feed, snapshot wsproto.Snapshot, query Query) (Transcript, error) {
	if query.Until == 0 || query.Until > snapshot.Sequence {
		query.Until = snapshot.Sequence
	}
	from := query.Since
	if from >= 0 {
		from = max(from, query.Until-MaxEvents)
	}
	events, err := feed.Events(SceneOf(snapshot).Seat, from)
	if err != nil {
		return Transcript{}, err
	}
	if query.Reveal && hasOpenSecrets(feed.Header(), snapshot.State) {
		events, err = revealed(feed, events, from, query.Until)
		if err != nil {
			return Transcript{}, err
		}
	}
	info, _ := r.Hub.InfoOf(feed.Header())
	t, err := tell(info, snapshot, events, query)
	if err != nil {
		r.warn(feed, err)
		t, err = tell(engine.Info{}, snapshot, events, query)
	}
	t.Truncated = from > query.Since
	return t, err
}

func (r Reader) warn(feed *room.Feed, err error) {
	r.Logger.Warn("a game's text failed, so JSON stands in for it", "room", feed.Header().ID, "error", err)
}

// Parse returns the action that a move in notation means, and the turn in which it does.
// It changes nothing. The player must be on turn, and turn must be that turn or 0. The
// action may still be illegal.
func (r Reader) Parse(feed *room.Feed, playerID string, turn int, notation string) (wsproto.Play, error) {
	seat := feed.SeatOf(playerID)
	snapshot := feed.Snapshot(seat)
	switch state := snapshot.State; {
	case seat == room.Spectator:
		return wsproto.Play{}, room.ErrNotMember(state.RoomID)
	case state.Status == wsproto.StatusFinished:
		return wsproto.Play{}, wsproto.Errorf(wsproto.CodeMatchFinished, "the match in room %s is over", state.RoomID)
	case state.Status == wsproto.StatusWaiting:
		return wsproto.Play{}, wsproto.Errorf(wsproto.CodeRoomNotActive, "the match has not started: every seat must be ready first")
	case turn != 0 && turn != state.Turn:
		return wsproto.Play{}, wsproto.Errorf(wsproto.CodeActionStale, "the action answers turn %d, but the open turn is %d", turn, state.Turn).
			With("turn", state.Turn)
	case !state.OnTurn(seat):
		return wsproto.Play{}, wsproto.Errorf(engine.CodeNotPlayerTurn, "it is not your turn")
	}
	info, _ := r.Hub.InfoOf(feed.Header())
	action, err := text.Read(info, SceneOf(snapshot), notation)
	if rejection, ok := errors.AsType[*engine.Rejection](err); ok {
		return wsproto.Play{}, wsproto.Errorf(rejection.Code, "%.400s", rejection.Message)
	}
	if err != nil {
		r.warn(feed, err)
		return wsproto.Play{}, wsproto.Errorf(wsproto.CodeActionInvalid, "the game failed to read %.40q; send the action as a JSON object", notation)
	}
	return wsproto.Play{Action: action, Turn: snapshot.State.Turn}, nil
}

// Act is [room.Hub.Do] for a command to act, whose action may also be a JSON string that
// holds notation. Notation that means no action is refused without reaching the room.
func (r Reader) Act(ctx context.Context, command room.Command) (wsproto.Ack, error) {
	if !bytes.HasPrefix(command.Action, []byte(`"`)) {
		return r.actWithoutNotation(ctx, command)
	}
	var notation string
	if err := json.Unmarshal(command.Action, &notation); err != nil {
		return wsproto.Ack{}, wsproto.Errorf(wsproto.CodeActionInvalid, "action must be a JSON object or string")
	}
	feed, err := r.Hub.Feed(ctx, command.RoomID)
	if err != nil {
		return wsproto.Ack{}, err
	}
	play, refusal := r.Parse(feed, command.PlayerID, command.Turn, notation)
	if refusal == nil {
		// The turn is named even if the player named none, because in a later position
		// the same notation could mean another action.
		command.Action, command.Turn = play.Action, play.Turn
		return r.Hub.Do(ctx, command)
	}
	if command.ActionID == "" {
		return wsproto.Ack{}, refusal
	}
	// This may be a repeat of a move that was played, and so can no longer be read. The
	// room answers a known action id before it looks at the turn, and otherwise refuses
	// a turn that never comes, so this question changes nothing.
	command.Action, command.Turn = json.RawMessage("{}"), math.MaxInt32
	ack, err := r.Hub.Do(ctx, command)
	if wsproto.CodeOf(err) == wsproto.CodeActionStale {
		return wsproto.Ack{}, refusal
	}
	return ack, err
}

// actWithoutNotation rewords the hub's refusal of an action that is no object, since the hub
// does not know that a string would have done too.
func (r Reader) actWithoutNotation(ctx context.Context, command room.Command) (wsproto.Ack, error) {
	ack, err := r.Hub.Do(ctx, command)
	if wsproto.CodeOf(err) == wsproto.CodeActionInvalid && !bytes.HasPrefix(command.Action, []byte("{")) {
		return ack, wsproto.Errorf(wsproto.CodeActionInvalid, "action is required, and must be a JSON object or a string in the game's notation")
	}
	return ack, err
}
