package script

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"time"

	"github.com/dop251/goja"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/validate"
	"github.com/parlor/parlor/internal/game/wasm/abi"
)

// This file holds all that a script can reach beyond the language itself.

type native = func(goja.FunctionCall) goja.Value

// procedure makes a JavaScript function that returns nothing.
func procedure(run func(goja.FunctionCall)) native {
	return func(call goja.FunctionCall) goja.Value {
		run(call)
		return goja.Undefined()
	}
}

// throwOn throws a TypeError, which names the script's line, if there is an error.
func (s *session) throwOn(err error) {
	if err != nil {
		s.throw("%v", err)
	}
}

func (s *session) throw(format string, arguments ...any) {
	panic(s.vm.NewTypeError("%s", fmt.Sprintf(format, arguments...)))
}

func set(object *goja.Object, name string, value any) {
	_ = object.Set(name, value) // fails only for a frozen object
}

func (s *session) addGlobals() {
	s.vm.SetRandSource(func() float64 { return s.randomSource().Float64() })
	s.vm.SetTimeSource(func() time.Time { return s.currentStep("the time").Now() })

	console, log := s.vm.NewObject(), s.vm.ToValue(procedure(s.print))
	for _, name := range []string{"log", "warn", "error"} {
		set(console, name, log)
	}
	global := s.vm.GlobalObject()
	set(global, "console", console)
	set(global, "defineGame", procedure(func(call goja.FunctionCall) {
		definition, isObject := call.Argument(0).(*goja.Object)
		if !isObject || s.definition != nil {
			s.throw("a script calls defineGame once, with an object")
		}
		s.definition = definition
	}))
	set(global, "reject", procedure(s.reject))
}

func (s *session) print(call goja.FunctionCall) {
	for _, argument := range call.Arguments {
		if len(s.printed) < maxPrintedBytes {
			s.printed = fmt.Appendf(s.printed, "%.*s ", maxPrintedBytes, s.show(argument))
		}
	}
	if bytes.HasSuffix(s.printed, []byte(" ")) {
		s.printed[len(s.printed)-1] = '\n'
	}
}

// reject takes a code and a message, or only a message.
func (s *session) reject(call goja.FunctionCall) {
	code, message := engine.CodeIllegal, call.Argument(0).String()
	if len(call.Arguments) > 1 {
		code, message = message, call.Argument(1).String()
	}
	s.throwOn(validate.Name("the code of a rejection", code))
	panic(s.vm.NewGoError(rejectionError{func() error { return engine.Reject(code, "%.500s", message) }}))
}

// rejectionError carries a rejection through the interpreter. A script that catches it can
// see the Go value, so that has no fields to change.
type rejectionError struct{ rejection func() error }

func (r rejectionError) Error() string { return r.rejection().Error() }
func (r rejectionError) Unwrap() error { return r.rejection() }

func (s *session) randomSource() *rand.Rand {
	if s.random == nil {
		s.throw("randomness is only for a strategy, and for functions that are given a step; " +
			"call Math.random or step.random in start or apply, and keep the result in the state")
	}
	return s.random()
}

func (s *session) currentStep(what string) *engine.Step {
	if s.step == nil {
		s.throw("%s is only for functions that are given a step", what)
	}
	return s.step
}

// randomBelow is step.random(n).
func (s *session) randomBelow(call goja.FunctionCall) goja.Value {
	n := call.Argument(0).ToInteger()
	if n < 1 {
		s.throw("random(n) gives a whole number below n, which must be at least 1")
	}
	return s.vm.ToValue(s.randomSource().Int64N(n))
}

func (s *session) shuffle(call goja.FunctionCall) goja.Value {
	list, isObject := call.Argument(0).(*goja.Object)
	if !isObject || list.ClassName() != "Array" {
		s.throw("shuffle takes an array")
	}
	s.randomSource().Shuffle(int(list.Get("length").ToInteger()), func(i, j int) {
		a, b := strconv.Itoa(i), strconv.Itoa(j)
		first, second := list.Get(a), list.Get(b)
		s.throwOn(list.Set(a, second))
		s.throwOn(list.Set(b, first))
	})
	return list
}

// enter lets the script use a step, until leave. It returns the step as the script sees it.
func (s *session) enter(step *engine.Step) *goja.Object {
	s.step, s.random = step, step.Rand
	return s.vm.NewDynamicObject(stepObject{s})
}

func (s *session) leave() { s.step, s.random = nil, nil }

// stepObject makes each of a step's methods only when the script asks for it, since most
// moves use none.
type stepObject struct{ *session }

func (stepObject) Keys() []string {
	return []string{"now", "random", "shuffle", "win", "draw", "finish", "announce", "attach", "show"}
}

func (o stepObject) Has(name string) bool      { return slices.Contains(o.Keys(), name) }
func (stepObject) Set(string, goja.Value) bool { return false }
func (stepObject) Delete(string) bool          { return false }

func (o stepObject) Get(name string) goja.Value {
	var method native
	switch name {
	case "now":
		return o.vm.ToValue(o.currentStep(name).Now().UnixMilli())
	case "random":
		method = o.randomBelow
	case "shuffle":
		method = o.shuffle
	case "win":
		method = procedure(o.win)
	case "draw":
		method = procedure(func(call goja.FunctionCall) { o.finishWith(engine.Draw(reason(call.Argument(0), "draw"))) })
	case "finish":
		method = procedure(o.finish)
	case "announce":
		method = procedure(o.announce)
	case "attach":
		method = procedure(func(call goja.FunctionCall) { o.amendMove(name, (*engine.Step).Attach, call) })
	case "show":
		method = procedure(func(call goja.FunctionCall) { o.amendMove(name, (*engine.Step).Show, call) })
	default:
		return nil
	}
	return o.vm.ToValue(method)
}

// objectArgument encodes an argument that must be an object, or absent.
func (s *session) objectArgument(method string, argument goja.Value) json.RawMessage {
	data, err := encode(argument)
	s.throwOn(err)
	if data != nil && data[0] != '{' {
		s.throw("%s takes an object, not %.80s", method, data)
	}
	return data
}

func (s *session) amendMove(method string, amend func(*engine.Step, any), call goja.FunctionCall) {
	step, object := s.currentStep(method), s.objectArgument(method, call.Argument(0))
	defer func() {
		if recover() != nil {
			s.throw("%s is for an action in apply; elsewhere use announce", method)
		}
	}()
	amend(step, object)
}

func (s *session) announce(call goja.FunctionCall) {
	name := call.Argument(0).String()
	s.throwOn(validate.Name("the name of an announcement", name))
	var private []any
	for _, argument := range call.Arguments[min(2, len(call.Arguments)):] {
		private = append(private, s.objectArgument("announce", argument))
	}
	s.currentStep("announce").Announce(name, s.objectArgument("announce", call.Argument(1)), private...)
}

func reason(given goja.Value, otherwise string) string {
	if isAbsent(given) {
		return otherwise
	}
	return given.String()
}

func (s *session) win(call goja.FunctionCall) {
	seat := call.Argument(0)
	if !goja.IsNumber(seat) {
		s.throw("win takes a seat's number, not %.80s", s.show(seat))
	}
	s.finishWith(engine.Win(int(seat.ToInteger()), reason(call.Argument(1), "win")))
}

func (s *session) finish(call goja.FunctionCall) {
	data := s.objectArgument("finish", call.Argument(0))
	if data == nil {
		s.throw("finish takes a result")
	}
	var result abi.Result
	s.throwOn(readable(json.Unmarshal(data, &result)))
	s.finishWith(plainResult(result))
}

func plainResult(r abi.Result) engine.Result {
	r.Result.Extra, r.Result.Fields = r.Extra, r.Fields
	return r.Result
}

func (s *session) finishWith(result engine.Result) {
	for _, seat := range result.Winners {
		if seat < 0 || seat >= s.seats {
			s.throw("there is no seat %d to win", seat)
		}
	}
	s.throwOn(validate.Name("a result's reason", result.Reason))
	s.currentStep("ending the match").Finish(result)
}
