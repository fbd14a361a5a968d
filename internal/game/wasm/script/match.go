package script

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/dop251/goja"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/validate"
)

// game corrects what the engine concludes from the methods of [rules]: that every script
// has secrets, and decides its own sides.
type game struct {
	engine.Game
	info engine.Info
}

func (g game) Info() engine.Info { return g.info }

func (g game) Start(setup engine.Setup, seed engine.Seed, now time.Time) (engine.Match, engine.Outcome, error) {
	started, outcome, err := g.Game.Start(setup, seed, now)
	return match{started}, outcome, withoutGoStack(err)
}

func (g game) Load(dump []byte) (engine.Match, error) {
	loaded, err := g.Game.Load(dump)
	if err != nil {
		return nil, withoutGoStack(err)
	}
	current.seats = len(loaded.Status().Sides)
	return match{loaded}, nil
}

type match struct{ engine.Match }

func (m match) Status() engine.Status {
	status := m.Match.Status()
	if !current.has("side") {
		status.Sides = nil // the host fills in those of the description
	}
	return status
}

// Apply does for a script what an action's type does in Go: it keeps from the rules whatever
// they do not expect. Otherwise a losing player could abort the match by making them throw.
func (m match) Apply(input engine.Input) (outcome engine.Outcome, err error) {
	var logged action
	if input.Kind == engine.InputAction && slices.Contains(m.Status().Turn.Seats, input.Seat) {
		input.Action, logged, err = admitForReplay(input.Seat, input.Action)
		if err != nil {
			return outcome, err
		}
	}
	outcome, err = m.Match.Apply(input)
	if err == nil && logged != nil {
		outcome.Events[0].Move.Action = logged
	}
	return outcome, withoutGoStack(err)
}

// admitForReplay is [admit], and also returns what to log if the admitted action will not do.
// A replay admits the logged action again. So if accept would then refuse it, or change it or
// the state in another way, the log must keep what was sent.
func admitForReplay(seat int, sent action) (admitted, logged action, err error) {
	defer recoverFailure(&err)
	s := current
	if !s.has("accept") {
		admitted, err = admit(seat, sent)
		return admitted, nil, err
	}
	before := s.encodedState()
	admitted, err = admit(seat, sent)
	if err != nil || bytes.Equal(admitted, sent) {
		return admitted, nil, err
	}
	state, after := s.state, s.encodedState()
	defer func() { s.state = state }()
	s.setState(before)
	again, refusal := admit(seat, admitted)
	if refusal == nil && bytes.Equal(again, admitted) && bytes.Equal(s.encodedState(), after) {
		return admitted, nil, nil
	}
	return admitted, sent, nil
}

// admit returns the action that the rules are to get for what a seat sent.
func admit(seat int, sent action) (action, error) {
	if !bytes.HasPrefix(sent, []byte("{")) {
		return nil, engine.Reject(engine.CodeInvalid, "an action is a JSON object")
	}
	legal := rules{}.Legal(seat)
	if slices.ContainsFunc(legal, func(listed action) bool { return bytes.Equal(listed, sent) }) {
		return sent, nil
	}
	decides := current.has("accept")
	if listed := findListed(legal, sent, !decides); listed != nil {
		return listed, nil
	}
	switch {
	case decides:
		return accept(seat, sent)
	case len(legal) == 0:
		return nil, engine.Reject(engine.CodeIllegal, "there is no legal action")
	default:
		return nil, engine.Reject(engine.CodeIllegal, "that is not one of the legal actions, such as %.200s", legal[0])
	}
}

// findListed returns the legal action that equals the sent one as a JSON value, or nil. It
// can overlook the fields that no legal action has.
func findListed(legal []action, sent action, overlookUnknown bool) action {
	var wanted map[string]any
	if err := json.Unmarshal(sent, &wanted); err != nil {
		return nil
	}
	listed := make([]map[string]any, len(legal))
	known := make(map[string]bool)
	for i := range legal {
		_ = json.Unmarshal(legal[i], &listed[i]) // the host reports one that is no object
		for name := range listed[i] {
			known[name] = true
		}
	}
	if overlookUnknown {
		maps.DeleteFunc(wanted, func(name string, _ any) bool { return !known[name] })
	}
	i := slices.IndexFunc(listed, func(fields map[string]any) bool { return reflect.DeepEqual(fields, wanted) })
	if i < 0 {
		return nil
	}
	return legal[i]
}

// accept asks the script about an action that it has not listed.
func accept(seat int, sent action) (action, error) {
	if err := validate.Object("an action", sent); err != nil {
		return nil, engine.Reject(engine.CodeInvalid, "%v", err)
	}
	result, err := current.try("accept", current.state, seat, sent)
	switch {
	case isMishap(err):
		// The exception's text stays out of the answer, since it may quote a secret.
		return nil, engine.Reject(engine.CodeInvalid, "the game cannot read that action")
	case err != nil:
		return nil, current.rejectionOnly(err)
	case !result.ToBoolean():
		return nil, engine.Reject(engine.CodeIllegal, "that is not a legal action")
	}
	accepted := current.returned("accept", "an action", '{', result)
	if err := validate.Object("an action", accepted); err != nil {
		return nil, engine.Reject(engine.CodeInvalid, "%v", err)
	}
	return accepted, nil
}

// isMishap reports whether a function threw, as it may when a player sends it nonsense.
// A rejection or a breach of a limit is no mishap.
func isMishap(err error) bool {
	_, threw := errors.AsType[*goja.Exception](err)
	return threw
}

// recoverFailure turns the panic of [session.failOn] into an error. It must be deferred.
func recoverFailure(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("%v", cause)
	}
}

// withoutGoStack shortens the engine's report of a broken rule, such as an illegal fallback.
func withoutGoStack(err error) error {
	if err == nil || isRejection(err) {
		return err
	}
	message, _, _ := strings.Cut(strings.TrimPrefix(err.Error(), "game panicked: "), "\ngoroutine ")
	return fmt.Errorf("%s: %s", current.file, message)
}
