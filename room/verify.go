package room

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/wsproto"
)

// lateTolerance is how far after the deadline a recorded input may seem to have
// arrived. Its arrival is computed from two separate readings of the clock, so an
// input that was just in time can appear slightly late.
const lateTolerance = time.Second

// Difference is the error of [Record.Verify]: the first place at which a record
// differs from a replay of its seed and inputs.
type Difference struct {
	// Sequence is the sequence of the event that differs.
	Sequence int
	// Path is a place within it, such as "payload.state.board[1][2]". It is empty
	// if the event as a whole is at fault.
	Path   string
	Detail string
}

func (d *Difference) Error() string {
	if d.Path == "" {
		return fmt.Sprintf("event %d: %s", d.Sequence, d.Detail)
	}
	return fmt.Sprintf("event %d, at %s: %s", d.Sequence, d.Path, d.Detail)
}

// Verify checks the seed against the hash that was published, and plays the
// inputs again to check every event. It leaves out the ratings in the result and what
// the players' notes say, which do not follow from the rules.
//
// A record that fails gives a [*Difference]. Any other error means that it cannot
// be checked.
func (r *Record) Verify(games *engine.Registry) error {
	t, err := r.newTable(games)
	if err != nil {
		return err
	}
	if err := r.checkSeed(t.Seed); err != nil {
		return err
	}
	for _, recorded := range r.Inputs {
		events, err := t.applyRecorded(recorded)
		if err != nil {
			cause, _, _ := strings.Cut(err.Error(), "\n") // a stack may follow
			return &Difference{Sequence: t.seq + 1, Detail: fmt.Sprintf("the input %.20q cannot have happened: %s", recorded.Kind, cause)}
		}
		for i := range events {
			sentByPlayer := i == 0 && (recorded.Kind == string(inputAction) || recorded.Kind == string(inputReject))
			if err := r.checkEvent(events[i].withSecrets(), sentByPlayer); err != nil {
				return err
			}
		}
	}
	switch {
	case len(r.Events) > t.seq:
		return &Difference{Sequence: t.seq + 1, Detail: "no input caused it"}
	case t.status != wsproto.StatusFinished:
		return &Difference{Sequence: t.seq + 1, Detail: "the record stops before the match has a result"}
	}
	return nil
}

func (r *Record) newTable(games *engine.Registry) (*table, error) {
	if r.Format != RecordFormat {
		return nil, fmt.Errorf("the record has format %d, and this version of Parlor reads format %d", r.Format, RecordFormat)
	}
	game, ok := games.Version(r.GameID, r.Version)
	if !ok {
		return nil, fmt.Errorf("version %.20q of the game %.40q is not installed; name the folder with its .js or .wasm file in --plugins, or use the program that played the match", r.Version, r.GameID)
	}
	seed, err := hex.DecodeString(r.Seed)
	if err != nil || len(seed) != len(engine.Seed{}) {
		return nil, errors.New("the record's seed is not 64 hex digits")
	}
	info, header := game.Info(), r.Header
	header.Secrets, header.ClosedRecord = info.Secrets, info.ClosedRecord
	c := creation{Header: header, Players: r.Players, Sides: info.Sides, Seed: seed, OpenSec: r.OpenSec}
	return newTable(c, games), checkPlayers(r.Players, r.Options.Seats)
}

// checkSeed compares the seed with the hash that match_started published. A match
// that never started has none, and passes.
func (r *Record) checkSeed(seed []byte) error {
	i := slices.IndexFunc(r.Events, func(e RecordEvent) bool { return e.Type == wsproto.TypeMatchStarted })
	if i < 0 {
		return nil
	}
	var started wsproto.MatchStarted
	_ = json.Unmarshal(r.Events[i].Payload, &started) // if it is damaged, the hashes differ
	if hash := sha256.Sum256(seed); hex.EncodeToString(hash[:]) != started.SeedHash {
		return &Difference{i + 1, "payload.seedHash", fmt.Sprintf("%.64q was published, but the record's seed has the hash \"%x\"", started.SeedHash, hash)}
	}
	return nil
}

func (r *Record) checkEvent(replayed RecordEvent, mayHaveNote bool) error {
	if replayed.Sequence > len(r.Events) {
		return &Difference{Sequence: replayed.Sequence, Detail: "the record lacks it, but the rules give " + replayed.Type}
	}
	recorded := r.Events[replayed.Sequence-1]
	if !mayHaveNote && (recorded.Note != "" || recorded.Eval != nil || recorded.NoteDropped) {
		return &Difference{replayed.Sequence, "note", "only an action that a player sent can have a note"}
	}
	recordedPayload, replayedPayload := comparablePayloads(recorded, replayed)
	difference := cmp.Or(
		compareJSON("type", recorded.Type, replayed.Type),
		compareJSON("sequence", recorded.Sequence, replayed.Sequence),
		compareJSON("at", wsproto.TimeOf(recorded.At.Time), replayed.At),
		compareJSON("payload", recordedPayload, replayedPayload),
		compareJSON("private", parseJSON(mustJSON(recorded.Private)), parseJSON(mustJSON(replayed.Private))),
	)
	if difference == nil {
		return nil
	}
	difference.Sequence = replayed.Sequence
	return difference
}

// comparablePayloads parses two payloads, and removes the fields that only one can have.
func comparablePayloads(recorded, replayed RecordEvent) (theirs, ours any) {
	theirs, ours = parseJSON(recorded.Payload), parseJSON(replayed.Payload)
	theirFields, _ := theirs.(map[string]any)
	ourFields, _ := ours.(map[string]any)
	switch recorded.Type {
	case wsproto.TypeMatchResult:
		delete(theirFields, "ratings")
	case wsproto.TypeActionApplied:
		// Parlor's first release did not record the time of a move.
		if _, isTimed := theirFields["thinkingSec"]; !isTimed {
			delete(ourFields, "thinkingSec")
		}
	}
	return theirs, ours
}

// applyRecorded applies a recorded input, or fails if a live room could not have logged it.
func (t *table) applyRecorded(recorded RecordInput) ([]event, error) {
	in := &input{kind: inputKind(recorded.Kind), at: recorded.At.UnixMilli(), waited: recorded.WaitedMs, seat: recorded.Seat, data: recorded.Data}
	switch {
	case t.status == wsproto.StatusFinished:
		return nil, errors.New("the match was over")
	case recorded.Sequence != t.seq+1:
		return nil, fmt.Errorf("it gives its sequence as %d", recorded.Sequence)
	case (in.kind == inputCreate) != (t.seq == 0):
		return nil, errors.New("a room is created once, by its first input")
	case in.kind == inputCreate && in.at != t.CreatedAt.UnixMilli():
		return nil, errors.New("its time is not the record's createdAt")
	}
	if err := t.checkPossible(in); err != nil {
		return nil, err
	}
	events, err := t.apply(in)
	if err == nil && len(events) == 0 {
		err = errors.New("it changes nothing")
	}
	return events, err
}

// checkPossible repeats the checks that a live room makes before it applies an
// input. The table does not make them itself, so a forged record could otherwise
// break them.
func (t *table) checkPossible(in *input) error {
	at := timeAt(in.at).Time
	switch in.kind {
	case inputDeadline:
		if at.Before(t.deadline) {
			return fmt.Errorf("the deadline was still %v away", t.deadline.Sub(at))
		}
	case inputAccept, inputReady, inputAction, inputReject, inputResign:
		if in.seat < 0 || in.seat >= len(t.seats) {
			return fmt.Errorf("there is no seat %d", in.seat)
		}
		if late := timeAt(in.at - in.waited).Sub(t.deadline); late > lateTolerance {
			return fmt.Errorf("it came %v after the deadline", late)
		}
	}
	if (in.kind == inputAction || in.kind == inputReject) && t.status != wsproto.StatusActive {
		return errors.New("the match had not started")
	}
	if in.kind != inputReject {
		return nil
	}
	var refused rejection
	if err := json.Unmarshal(in.data, &refused); err == nil && refused.Action != nil {
		_, err := t.match.Apply(engine.Input{Kind: engine.InputAction, At: at, Seat: in.seat, Action: refused.Action})
		if again, ok := errors.AsType[*engine.Rejection](err); !ok || again.Code != refused.Code {
			return fmt.Errorf("the rules do not refuse that action with %.40q", refused.Code)
		}
	}
	return nil
}
