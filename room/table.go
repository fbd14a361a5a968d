package room

import (
	"encoding/json"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/opening"
	"github.com/parlor/parlor/internal/game/terms"
	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/wsproto"
)

// table is a room as a pure state machine: inputs in, events out. It reads no
// clock and does no I/O, so replaying a room's inputs rebuilds it.
type table struct {
	creation
	game    engine.Game // nil if this version of the game is no longer installed
	status  wsproto.Status
	players []Seat
	seats   []seatState

	match     engine.Match
	startedAt time.Time
	turn      openTurn
	// deadline is when the room must next apply an inputDeadline.
	deadline time.Time
	// readySince is when the ready check began.
	readySince time.Time
	// bettingOpened is set once the betting window has begun.
	bettingOpened bool
	views         views
	acks          acks
	summary       roomlog.Summary // set at the end

	seq int       // of the newest event
	now time.Time // the time of the input being applied
	out []event   // the events that this input has caused so far
	// scratch is a buffer that is reused to encode payloads.
	scratch []byte
	// replaying is set during a replay. The events are already stored, so the table emits
	// them without payloads or views.
	replaying bool
}

type seatState struct {
	accepted, ready, declined bool
	// acceptedAt is zero for a seat that needed no invitation.
	acceptedAt, readyAt time.Time
	deniedFairChance    bool // see fairness.go

	clock      time.Duration // left at the start of the turn
	clockMoves int           // made on the clock in this game of a series
	rejections int           // in this turn
	moves      int
	thinking   time.Duration
	noteBytes  int
}

// views holds the game's latest views, as JSON.
type views struct {
	public []byte
	seats  [][]byte // empty in a game without secrets
}

// newTable returns a table that is ready for its inputCreate.
func newTable(c creation, games *engine.Registry) *table {
	t := &table{creation: c, status: wsproto.StatusWaiting}
	if game, ok := games.Version(c.GameID, c.Version); ok {
		t.game = terms.Game(game, c.Options, opening.Wrap)
	}
	return t
}

// gameFailure is the error of a table whose game has panicked or returned an error.
// After it, the only input that may be applied is inputAbort.
type gameFailure struct{ cause error }

func (b gameFailure) Error() string { return b.cause.Error() }

// must panics with a [gameFailure] if err is not nil. [table.apply] recovers it and
// returns it as its error.
func must[T any](value T, err error) T {
	if err != nil {
		panic(gameFailure{err})
	}
	return value
}

func recoverGameFailure(err *error) {
	switch cause := recover().(type) {
	case nil:
	case gameFailure:
		*err = cause
	default:
		*err = gameFailure{fmt.Errorf("panic: %v\n%s", cause, debug.Stack())}
	}
}

// apply applies one input and returns the events that it caused. It also rewrites
// the input into the form that is logged, such as an action into its canonical
// JSON. No events means that nothing changed. The slice is valid until the next
// call. An error is a refusal to give to the client, or a [gameFailure].
func (t *table) apply(in *input) (events []event, err error) {
	in.seq, t.now, t.out = t.seq+1, time.UnixMilli(in.at).UTC(), t.out[:0]
	shown, status := t.views, t.status
	defer func() {
		if err != nil {
			t.seq, t.views, t.status = in.seq-1, shown, status
		}
	}()
	defer recoverGameFailure(&err)

	switch in.kind {
	case inputCreate:
		t.create()
	case inputJoin:
		err = t.join(decodeData[Seat](in))
	case inputAccept:
		t.accept(in.seat)
	case inputReady:
		t.ready(in.seat)
	case inputAction:
		err = t.act(in)
	case inputReject:
		t.reject(in, decodeData[rejection](in))
	case inputResign:
		t.resign(in.seat)
	case inputDeadline:
		t.expire()
	case inputReset:
		t.resetClock()
	case inputAbort:
		t.cancel(wsproto.ReasonAborted, decodeData[string](in), nil)
	default:
		err = gameFailure{fmt.Errorf("unknown kind of input %q", in.kind)}
	}
	if in.note != nil && len(t.out) > 0 {
		t.keepNote(in.note)
	}
	return t.out, err
}

func decodeData[T any](in *input) (value T) {
	err := json.Unmarshal(in.data, &value)
	return must(value, err)
}

// draft is an event before it is encoded.
type draft struct {
	// payload is encoded by encoding/json, unless encoded holds it already.
	payload any
	encoded []byte
	// fields are the game's additions to the payload.
	fields []byte
	// private holds, by seat, an optional object for that seat alone.
	private []json.RawMessage
	// withViews adds the table's public view to the payload, and each seat's view to
	// its private part.
	withViews bool
}

func (t *table) emit(typ string, d draft) {
	t.seq++
	e := event{seq: t.seq, at: t.now.UnixMilli(), typ: typ}
	if !t.replaying {
		var shown views
		if d.withViews {
			shown = t.views
		}
		if d.encoded == nil {
			d.encoded = mustJSON(d.payload)
		}
		e.public = newPart(d.encoded, d.fields, shown.public)
		e.private = make([]part, min(max(len(d.private), len(shown.seats)), len(t.seats)))
		for seat := range e.private {
			if own, view := at(d.private, seat), at(shown.seats, seat); own != nil || view != nil {
				e.private[seat] = newPart(appendSeat(t.scratch[:0], seat), own, view)
			}
		}
	}
	t.out = append(t.out, e)
}

// at returns list[i], or the zero value if the list is too short.
func at[T any](list []T, i int) (item T) {
	if i < len(list) {
		return list[i]
	}
	return item
}

// onlyFor returns private parts in which only one seat has anything.
func onlyFor(seat int, object []byte) []json.RawMessage {
	return append(make([]json.RawMessage, seat, seat+1), object)
}

func (t *table) actor(seat int) wsproto.Actor {
	return wsproto.Actor{RoomID: t.ID, PlayerID: t.players[seat].PlayerID, Seat: seat}
}

// seatsWhere lists the seats whose state matches.
func (t *table) seatsWhere(matches func(seatState) bool) (seats []int) {
	for seat, state := range t.seats {
		if matches(state) {
			seats = append(seats, seat)
		}
	}
	return seats
}

// replay rebuilds a table by applying a room's logged inputs again. An error is
// always a [gameFailure], and the table that comes with it can still be aborted.
func replay(c creation, logged history, games *engine.Registry) (*table, error) {
	t := newTable(c, games)
	t.replaying = true
	defer func() {
		t.replaying, t.seq = false, len(logged.events)
		if e := logged.last(hasView); e != nil {
			t.views = views{public: e.public.view()}
			for _, private := range e.private {
				t.views.seats = append(t.views.seats, private.view())
			}
		}
	}()
	for in, stored := range logged.records() {
		events, err := t.apply(&in)
		if err != nil {
			return t, gameFailure{fmt.Errorf("replaying event %d: %w", stored[0].seq, err)}
		}
		if len(events) != len(stored) || events[0].typ != stored[0].typ || t.status == wsproto.StatusFinished {
			return t, gameFailure{fmt.Errorf("event %d no longer follows from its input", stored[0].seq)}
		}
	}
	if t.game == nil {
		return t, t.errRulesGone()
	}
	return t, nil
}

func (t *table) errRulesGone() error {
	return gameFailure{fmt.Errorf("version %s of the game %s is not installed; give every server the same --plugins and games, and keep plugin-copies in its data folder", t.Version, t.GameID)}
}
