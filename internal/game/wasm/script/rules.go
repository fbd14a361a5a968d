package script

import (
	"bytes"
	"encoding/json"
	"fmt"
	"time"

	"github.com/dop251/goja"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/wasm/abi"
)

type action = json.RawMessage

// rules is the state of the current session as [engine.Rules]. It has every optional method
// whose absence it can imitate. The engine acts on the mere presence of the other two, so
// the types below add them.
type rules struct{}

type (
	withFallback struct {
		rules
		fallback
	}
	withTimeout struct {
		rules
		timeout
	}
	withBoth struct {
		rules
		fallback
		timeout
	}
)

// define makes the game with the state type that has the script's optional methods.
func define(s *session, info engine.Info) engine.Game {
	switch {
	case s.has("fallback") && s.has("timeout"):
		return engine.Define(info, start[withBoth])
	case s.has("fallback"):
		return engine.Define(info, start[withFallback])
	case s.has("timeout"):
		return engine.Define(info, start[withTimeout])
	default:
		return engine.Define(info, start[rules])
	}
}

func start[S any](step *engine.Step, setup engine.Setup) *S {
	s := current
	s.seats = len(setup.Players)
	options := make(map[string]any)
	for name, value := range setup.Options {
		options[name] = value
	}
	for name, value := range setup.TextOptions {
		options[name] = value
	}
	defer s.leave()
	state := s.call("start", s.enter(step), map[string]any{
		"seats": s.seats, "players": setup.Players, "options": options, "turnSec": setup.TurnTime.Seconds(),
	})
	// The first state goes through JSON as every later one does, so it behaves like them.
	s.setState(s.returned("start", "an object", '{', state))
	s.warnOfLostValues(state)
	return new(S)
}

func (rules) MarshalJSON() ([]byte, error) {
	data := current.encodedState()
	current.warnOfLostValues(current.state)
	return data, nil
}

func (*rules) UnmarshalJSON(data []byte) error {
	current.setState(data)
	return nil
}

// Turn takes a seat, a list of seats, or an object.
func (rules) Turn() engine.Turn {
	result := current.call("turn", current.state)
	// Comparing numbers lets -0 pass, which JavaScript gives for a remainder such as -2 % 2.
	if goja.IsNumber(result) && result.ToFloat() == float64(result.ToInteger()) {
		return engine.TurnOf(int(result.ToInteger()))
	}
	var turn struct {
		Seats   []int   `json:"seats"`
		Phase   string  `json:"phase"`
		TimeSec float64 `json:"timeSec"`
	}
	data, err := encode(result)
	var target any = &turn
	if bytes.HasPrefix(data, []byte("[")) {
		target = &turn.Seats
	}
	if err == nil {
		err = json.Unmarshal(data, target)
	}
	if err != nil || turn.Seats == nil {
		current.failReturn("turn", "a seat, a list of seats or {seats, phase, timeSec}", result)
	}
	return engine.Turn{Seats: turn.Seats, Phase: turn.Phase, Time: time.Duration(turn.TimeSec * float64(time.Second))}
}

func (rules) Legal(seat int) (actions []action) {
	current.failOn(json.Unmarshal(legalActions(seat), &actions))
	return actions
}

func legalActions(seat int) json.RawMessage {
	// The number of seats is not yet known while a state is being loaded.
	if seats := current.seats; seats > 0 && (seat < 0 || seat >= seats) {
		current.failOn(fmt.Errorf("%s: turn names seat %d, but the seats are 0 to %d", current.file, seat, seats-1))
	}
	return current.returned("legal", "an array", '[', current.call("legal", current.state, seat))
}

func (rules) Apply(step *engine.Step, seat int, played action) error {
	if !current.has("seatView") {
		step.Show(played) // the engine takes every script for one with secrets
	}
	return current.rejectionOnly(change("apply", step, seat, played))
}

// change calls a function that changes the state in place.
func change(name string, step *engine.Step, arguments ...any) error {
	s := current
	defer s.leave()
	result, err := s.try(name, append([]any{s.state, s.enter(step)}, arguments...)...)
	if object, ok := result.(*goja.Object); ok && object != s.state && object.ClassName() != "Array" {
		return fmt.Errorf("%s: %s must change the state in place; it may not return a new one, nor be async", s.file, name)
	}
	return err
}

func (rules) View() any { return current.callForObject("view", current.state) }

func (rules) SeatView(seat int) any { return current.callForObject("seatView", current.state, seat) }

func (rules) Disguise(step *engine.Step, viewer int) {
	current.failOn(change("disguise", step, viewer))
}

func (rules) Resume(step *engine.Step) { current.failOn(change("resume", step)) }

func (rules) Forfeit(result engine.Result) engine.Result {
	if !current.has("forfeit") {
		return result
	}
	var amended abi.Result
	current.callInto(&amended, "forfeit", current.state, result)
	return plainResult(amended)
}

func (rules) Side(seat int) (side engine.Side) {
	if current.has("side") {
		current.callInto(&side, "side", current.state, seat)
	}
	return side
}

func (rules) OutOfTurn(seat int, attempt action) error {
	if !current.has("outOfTurn") {
		return nil
	}
	_, err := current.try("outOfTurn", current.state, seat, attempt)
	if isMishap(err) {
		return nil
	}
	return current.rejectionOnly(err)
}

func (rules) Validate() error {
	if current.has("validate") {
		current.call("validate", current.state)
	}
	return nil
}

type fallback struct{}

func (fallback) Fallback(seat int) action {
	return current.callForObject("fallback", current.state, seat)
}

type timeout struct{}

func (timeout) Timeout(step *engine.Step, late []int) { current.failOn(change("timeout", step, late)) }
