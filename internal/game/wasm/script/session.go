package script

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/dop251/goja"
	"github.com/dop251/goja/parser"

	"github.com/parlor/parlor/engine"
)

const (
	maxCallDepth    = 2000
	maxFramesShown  = 6
	maxPrintedBytes = 1000
)

// current is the session of the call that this worker process is answering. It is global
// because [engine.Define] makes each state as a zero value, which can point to nothing.
var current *session

// session is a fresh interpreter, which serves one call. So nothing survives between calls.
type session struct {
	file      string
	vm        *goja.Runtime
	parseJSON goja.Callable

	definition *goja.Object // what the script gave to defineGame
	state      *goja.Object
	seats      int
	// step and random are set only while a function runs that may use them.
	step   *engine.Step
	random func() *rand.Rand

	printed []byte
	// warnings are looked for only if takesNotes is set.
	takesNotes bool
	warnings   []string
	// failure is the script's first fault. It is kept here because the engine reports a
	// panic with a Go stack, which means nothing to a script's author.
	failure error
}

func newSession(program Program) *session {
	s := &session{file: program.Name, takesNotes: program.TakesNotes, vm: goja.New()}
	s.vm.SetParserOptions(parser.WithDisableSourceMaps) // for eval
	s.vm.SetMaxCallStackSize(maxCallDepth)
	s.parseJSON, _ = goja.AssertFunction(s.vm.Get("JSON").ToObject(s.vm).Get("parse"))
	s.addGlobals()
	return s
}

// run runs the script's top level.
func (s *session) run(code *goja.Program) error {
	if _, err := s.vm.RunProgram(code); err != nil {
		return s.locate(err)
	}
	if s.definition == nil {
		return fmt.Errorf("%s: it never calls defineGame", s.file)
	}
	return nil
}

func (s *session) setState(data json.RawMessage) { s.state = s.value(data).ToObject(s.vm) }

func (s *session) encodedState() json.RawMessage {
	data, err := s.state.MarshalJSON()
	if err != nil {
		s.failOn(fmt.Errorf("the state is not JSON: %w", s.locate(err)))
	}
	return data
}

func (s *session) has(name string) bool {
	_, ok := goja.AssertFunction(s.definition.Get(name))
	return ok
}

// try calls one of the game's functions. Its error is a [*engine.Rejection] if the
// function called reject.
func (s *session) try(name string, arguments ...any) (goja.Value, error) {
	return s.tryMethod(s.definition, name, arguments...)
}

func (s *session) tryMethod(owner *goja.Object, name string, arguments ...any) (goja.Value, error) {
	function, ok := goja.AssertFunction(owner.Get(name))
	if !ok {
		return nil, fmt.Errorf("%s: the game needs a function %s", s.file, name)
	}
	values := make([]goja.Value, len(arguments))
	for i, argument := range arguments {
		values[i] = s.value(argument)
	}
	result, err := function(owner, values...)
	if rejection, ok := errors.AsType[*engine.Rejection](err); ok {
		return nil, rejection
	}
	if err != nil {
		return nil, s.locate(err)
	}
	return result, nil
}

// call is like try, for a function that may not reject.
func (s *session) call(name string, arguments ...any) goja.Value {
	result, err := s.try(name, arguments...)
	if isRejection(err) {
		err = fmt.Errorf("%s: %s may not reject: %w", s.file, name, err)
	}
	s.failOn(err)
	return result
}

// rejectionOnly returns an error from try if it is a rejection, and fails on any other.
func (s *session) rejectionOnly(err error) error {
	if !isRejection(err) {
		s.failOn(err)
	}
	return err
}

func isRejection(err error) bool {
	_, ok := errors.AsType[*engine.Rejection](err)
	return ok
}

// failOn ends the call if there is an error. The engine recovers the panic.
func (s *session) failOn(err error) {
	if err == nil {
		return
	}
	if s.failure == nil {
		s.failure = err
	}
	panic(err)
}

func (s *session) failReturn(name, want string, got goja.Value) {
	s.failOn(fmt.Errorf("%s: %s must return %s, not %.80s", s.file, name, want, s.show(got)))
}

// value converts by way of JSON, so that a script never holds a Go object.
func (s *session) value(from any) goja.Value {
	switch from := from.(type) {
	case goja.Value:
		return from
	case int, string:
		return s.vm.ToValue(from)
	}
	data, isJSON := from.(json.RawMessage)
	if !isJSON {
		var err error
		data, err = json.Marshal(from)
		s.failOn(err)
	}
	parsed, err := s.parseJSON(goja.Undefined(), s.vm.ToValue(string(data)))
	s.failOn(err)
	return parsed
}

// encode returns a value as JSON, and nil for undefined and null.
func encode(value goja.Value) (json.RawMessage, error) {
	if object, ok := value.(*goja.Object); ok {
		return object.MarshalJSON()
	}
	if isAbsent(value) {
		return nil, nil
	}
	return json.Marshal(value.Export())
}

func isAbsent(value goja.Value) bool {
	return value == nil || goja.IsUndefined(value) || goja.IsNull(value)
}

// returned encodes what a function returned, which must begin with the bracket.
func (s *session) returned(name, want string, bracket byte, result goja.Value) json.RawMessage {
	data, err := encode(result)
	if err != nil {
		s.failOn(fmt.Errorf("what %s returned is not JSON: %w", name, s.locate(err)))
	}
	if len(data) == 0 || data[0] != bracket {
		s.failReturn(name, want, result)
	}
	return data
}

func (s *session) callForObject(name string, arguments ...any) json.RawMessage {
	return s.returned(name, "an object", '{', s.call(name, arguments...))
}

// callInto decodes the object that a function returns.
func (s *session) callInto(target any, name string, arguments ...any) {
	if err := json.Unmarshal(s.callForObject(name, arguments...), target); err != nil {
		s.failOn(fmt.Errorf("%s: what %s returned: %w", s.file, name, readable(err)))
	}
}

func (s *session) callForText(name string, arguments ...any) string {
	result := s.call(name, arguments...)
	if isAbsent(result) {
		return ""
	}
	if !goja.IsString(result) {
		s.failReturn(name, "a string", result)
	}
	return result.String()
}

// readable words a decoding error without Go's names for types.
func readable(err error) error {
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("%s cannot be this %s", mismatch.Field, mismatch.Value)
	}
	return err
}

// show writes a value for a person to read.
func (s *session) show(value goja.Value) string {
	if _, isObject := value.(*goja.Object); !isObject {
		return value.String()
	}
	data, err := encode(value)
	if err != nil {
		return "an object that is not JSON"
	}
	return string(data)
}

// locate words an exception as "file:line:column: message", followed by the callers.
func (s *session) locate(err error) error {
	thrown, ok := err.(interface{ Stack() []goja.StackFrame })
	if !ok {
		return fmt.Errorf("%s: %w", s.file, err)
	}
	message := "it threw something that has no text"
	if interrupted, ok := errors.AsType[*goja.InterruptedError](err); ok {
		message = fmt.Sprint(interrupted.Value())
	} else if exception, ok := errors.AsType[*goja.Exception](err); ok {
		// This may run the script's own toString.
		_ = s.vm.Try(func() { message = exception.Value().String() })
	} else {
		message = fmt.Sprintf("its calls are nested more than %d deep", maxCallDepth)
	}
	var places []string
	for _, frame := range thrown.Stack() {
		if at := frame.Position(); at.Line > 0 && len(places) < maxFramesShown {
			places = append(places, fmt.Sprintf("%s:%d:%d", frame.SrcName(), at.Line, at.Column))
		}
	}
	if len(places) == 0 {
		places = []string{s.file}
	}
	places[0] += fmt.Sprintf(": %.500s%s", message, adviceOn(message))
	return &located{strings.Join(places, "\n  called from "), err}
}

// located is an exception in words that name its line.
type located struct {
	text  string
	cause error
}

func (l *located) Error() string { return l.text }
func (l *located) Unwrap() error { return l.cause }

func (s *session) withPrinted(err error) error {
	if len(s.printed) == 0 {
		return err
	}
	return fmt.Errorf("%w\nit printed: %s", err, strings.TrimSpace(string(s.printed)))
}
