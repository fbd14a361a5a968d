//go:build e2e && unix

package torture_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"time"

	"github.com/tidwall/gjson"

	"github.com/parlor/parlor/e2e/torture/internal/audit"
)

// bot plays or watches one room by one transport, and notes all that it sees.
type bot struct {
	*audit.Witness
	client
	run    *run
	random *rand.Rand
	// hasty means that turns are short, so that the bot can afford to miss one.
	hasty bool
	// pulse beats at each move that it sees.
	pulse *pulse

	// sequence is that of the last event, and known the highest of anything seen.
	sequence, known int
	// answered is the last turn for which the bot has made up its mind.
	answered int
	// unanswered are sent, in order, until each has an ack or a refusal.
	unanswered []*audit.Action
	// withheld is the move of a turn in which it means to let its time run out.
	withheld        audit.JSON
	resigning, over bool
}

// newBot returns a bot whose pulse lasts until it concludes.
func (r *run) newBot(c client, w *audit.Witness, random *rand.Rand) *bot {
	b := &bot{Witness: w, client: c, run: r, random: random}
	b.pulse = r.newPulse(nil, "a move to reach %s", b)
	return b
}

func (b *bot) String() string {
	return fmt.Sprintf("seat %d by %s in room %s", b.Seat, b.Transport, b.RoomID)
}

// attempts has, for each transport, what a bot does until it is cut off.
var attempts = map[audit.Transport]func(*bot, context.Context) error{
	audit.Socket: (*bot).useSocket, audit.Watching: (*bot).useSocket, audit.Polling: (*bot).poll, audit.Streaming: (*bot).stream,
	audit.Arena: (*bot).playArena, audit.Club: (*bot).playClub,
}

// attend returns once the match is over, or the server has denied its past.
func (b *bot) attend(ctx context.Context) error {
	return b.conclude(persist(ctx, func() error { return attempts[b.Transport](b, ctx) }))
}

// conclude takes the error with which the bot stopped, if any.
func (b *bot) conclude(err error) error {
	b.pulse.end()
	if slices.Contains([]string{"SEQUENCE_AHEAD", "ROOM_NOT_FOUND", "NOT_FOUND"}, codeOf(err)) {
		b.Denial = err.Error()
		return errDenied
	}
	return err
}

var errDenied = errors.New("the server has denied what it showed")

func (b *bot) path(rest string) string { return "/api/rooms/" + b.RoomID + rest }

func (b *bot) done() bool { return b.over && len(b.unanswered) == 0 }

func (b *bot) oneIn(n int) bool { return b.random.IntN(n) == 0 }

func (b *bot) seeEvent(frame audit.JSON) {
	e := b.run.eventOf(frame)
	b.Events = append(b.Events, e)
	b.sequence, b.known, b.over = e.Sequence, max(b.known, e.Sequence), e.Type == "match_result"
	switch e.Type {
	case "turn_started":
		if e.Sequence > b.answered {
			b.withheld = ""
		}
		b.consider(e.Sequence, frame.Get("private.legalActions"))
	case "action_applied":
		b.pulse.beat(e.At)
	case "clock_reset":
		// After a fault its time may not run out for a long while, and play has to go on.
		if b.withheld != "" && e.Sequence > b.answered {
			b.intend(b.withheld, b.answered)
			b.withheld = ""
		}
	}
}

func (b *bot) seeSnapshot(room, private gjson.Result) {
	if b.Transport == audit.Shared && len(b.Snapshots) == 0 {
		b.Seat = int(private.Get("seat").Int()) // nothing has told it before
	}
	s := audit.Snapshot{
		Sequence: int(room.Get("sequence").Int()), Known: b.known,
		View: b.run.intern(audit.JSON(room.Get("state").Raw)), Private: b.run.intern(audit.JSON(private.Raw).Without("legalActions")),
	}
	b.Snapshots, b.known = append(b.Snapshots, s), max(b.known, s.Sequence)
	b.consider(int(room.Get("turn").Int()), private.Get("legalActions"))
}

// blunder is an action that no game takes.
const blunder = `{"type":"blunder","action_idx":99}`

// consider makes up the bot's mind, once for each of its turns.
func (b *bot) consider(turn int, legal gjson.Result) {
	choices := legal.Array()
	if turn <= b.answered || len(choices) == 0 {
		return
	}
	b.answered, b.withheld = turn, ""
	move := audit.JSON(pick(b.random, choices).Raw)
	switch {
	case b.hasty && b.oneIn(40):
		b.withheld = move
		return
	case b.oneIn(60), b.run.closing.Load() && b.oneIn(4): // random chess would go on for very long
		b.resigning = true
		return
	case b.oneIn(10):
		b.intend(blunder, turn)
	case b.oneIn(10) && len(b.Actions) > 0:
		if old := pick(b.random, b.Actions); len(old.Acks) > 0 && !slices.Contains(b.unanswered, old) {
			b.unanswered = append(b.unanswered, old)
		}
	}
	// Without a turn, only its id keeps a repeat from counting. In a short turn it
	// needs one, or it could come late and be taken in the next.
	if !b.hasty && b.oneIn(2) {
		turn = 0
	}
	b.intend(move, turn)
}

func (b *bot) intend(body audit.JSON, turn int) {
	action := &audit.Action{ID: "a" + strconv.Itoa(len(b.Actions)), Body: b.run.intern(body), Turn: turn}
	if b.oneIn(2) {
		action.Note = audit.JSON(fmt.Sprintf(`["seat %d thinks of %s",%d.5]`, b.Seat, action.ID, b.random.IntN(9)))
	}
	b.Actions, b.unanswered = append(b.Actions, action), append(b.unanswered, action)
}

// next returns the first unanswered action as a frame, which is also a body for REST.
func (b *bot) next(ctx context.Context) object {
	pause(ctx, time.Duration(b.random.Int64N(int64(b.run.pace()))))
	action := b.unanswered[0]
	frame := object{"type": "play_action", "roomId": b.RoomID, "actionId": action.ID, "action": rawJSON(action.Body)}
	if action.Note != "" {
		frame["note"], frame["eval"] = action.Note.Get("0").Str, action.Note.Get("1").Num
	}
	if action.Turn > 0 {
		frame["turn"] = action.Turn
	}
	return frame
}

// seeAck takes the answer to the first unanswered action.
func (b *bot) seeAck(ack gjson.Result) {
	action, sequence := b.unanswered[0], int(ack.Get("sequence").Int())
	action.Acks = append(action.Acks, audit.Ack{Sequence: sequence, Accepted: ack.Get("accepted").Bool(), Duplicate: ack.Get("duplicate").Bool()})
	b.unanswered, b.known = b.unanswered[1:], max(b.known, sequence)
	b.run.progress.Add(1)
}

// seeLate gives the first unanswered action up, if that is what the error calls for.
// One that was acknowledged before must never be late.
func (b *bot) seeLate(err error) error {
	if !isLate(err) || len(b.unanswered[0].Acks) > 0 {
		return err
	}
	b.unanswered = b.unanswered[1:]
	return nil
}

func isLate(err error) bool {
	return codeOf(err) == "ACTION_STALE" || codeOf(err) == "MATCH_ALREADY_FINISHED"
}
