package script

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/dop251/goja"
	"github.com/dop251/goja/parser"

	"github.com/parlor/parlor/engine"
)

// What a script may give to defineGame. parlor.d.ts describes each.
var (
	fields = []string{
		"id", "name", "version", "minSeats", "maxSeats", "sides", "options", "textOptions", "readySec", "closedRecord",
		"rules", "renderer",
	}
	requiredFunctions = []string{"start", "turn", "legal", "apply", "view"}
	optionalFunctions = []string{
		"accept", "seatView", "disguise", "resume", "fallback", "timeout", "forfeit", "side", "outOfTurn", "validate",
		"strategy", "textView", "writeAction", "readAction", "narrate", "render", "caption",
	}
)

// defineGame makes a game of a session's definition. The game works on whichever session
// is current when it is called.
func defineGame(s *session) (_ engine.Game, err error) {
	defer recoverFailure(&err)
	if err := checkDefinition(s); err != nil {
		return nil, fmt.Errorf("%s: %w", s.file, err)
	}
	var info engine.Info
	if err := json.Unmarshal(s.returned("defineGame", "an object", '{', s.definition), &info); err != nil {
		return nil, fmt.Errorf("%s: %w", s.file, readable(err))
	}
	info.Name, info.Version = cmp.Or(info.Name, info.ID), cmp.Or(info.Version, "1")
	info.MinSeats = cmp.Or(info.MinSeats, min(2, cmp.Or(info.MaxSeats, 2)))
	info.MaxSeats = cmp.Or(info.MaxSeats, max(2, info.MinSeats))
	info.Secrets = s.has("seatView")
	for i := range info.TextOptions {
		if !isAbsent(s.textOption(i).Get("normalize")) {
			info.TextOptions[i].Normalize = func(value string) (string, error) { return normalize(i, value) }
		}
	}
	if s.has("strategy") {
		info.Strategy = engine.NewStrategy(choose)
	}
	if s.has("render") {
		info.Renderer = rendererSource(s)
	}
	addWords(s, &info)
	return game{define(s, info), info}, nil
}

func checkDefinition(s *session) error {
	functions := slices.Concat(requiredFunctions, optionalFunctions)
	for _, name := range s.definition.Keys() {
		switch {
		case slices.Contains(functions, name) && !s.has(name):
			return fmt.Errorf("%s must be a function", name)
		case slices.Contains(fields, name) && s.has(name):
			return fmt.Errorf("%s must be a value, and not a function", name)
		case !slices.Contains(functions, name) && !slices.Contains(fields, name):
			return fmt.Errorf("defineGame does not know %.40q; it takes %s", name, strings.Join(slices.Concat(fields, functions), ", "))
		}
	}
	for _, name := range requiredFunctions {
		if !s.has(name) {
			return fmt.Errorf("the game needs a function %s", name)
		}
	}
	if s.has("seatView") != s.has("disguise") {
		return errors.New("a game with secrets needs both seatView and disguise")
	}
	return nil
}

func (s *session) textOption(i int) *goja.Object {
	return s.definition.Get("textOptions").ToObject(s.vm).Get(strconv.Itoa(i)).ToObject(s.vm)
}

func normalize(option int, value string) (string, error) {
	result, err := current.tryMethod(current.textOption(option), "normalize", value)
	if rejection, ok := errors.AsType[*engine.Rejection](err); ok {
		return "", errors.New(rejection.Message)
	}
	if isMishap(err) {
		return "", fmt.Errorf("the game cannot read %.40q", value)
	}
	current.failOn(err)
	if !goja.IsString(result) {
		current.failReturn("normalize", "a string", result)
	}
	return result.String(), nil
}

// merged is a JSON object into which several are decoded, such as a view and a seat's view.
type merged = map[string]json.RawMessage

func choose(view merged, seat int, legal []action, random *rand.Rand) action {
	s := current
	s.random = func() *rand.Rand { return random }
	defer s.leave()
	return s.callForObject("strategy", orEmpty(view), seat, legal, s.vm.ToValue(s.randomBelow))
}

func addWords(s *session, info *engine.Info) {
	if s.has("textView") {
		info.TextView = engine.NewTextView(func(view merged, viewer engine.Viewer) string {
			return current.callForText("textView", orEmpty(view), current.viewer(viewer))
		})
	}
	if s.has("narrate") {
		info.Narrator = engine.NewNarrator(func(name string, event merged, viewer engine.Viewer) string {
			return current.callForText("narrate", name, orEmpty(event), current.viewer(viewer))
		})
	}
	notation := engine.NewNotation(writeAction, readAction)
	if s.has("writeAction") {
		info.Notation.Write = notation.Write
	}
	if s.has("readAction") {
		info.Notation.Read = notation.Read
	}
}

func writeAction(view merged, legal []action, played action) string {
	return current.callForText("writeAction", played, orEmpty(view), append([]action{}, legal...))
}

func readAction(view merged, legal []action, text string) (action, error) {
	result, err := current.try("readAction", text, orEmpty(view), append([]action{}, legal...))
	if isMishap(err) || err == nil && !result.ToBoolean() {
		return nil, fmt.Errorf("%.40q is not a move", text)
	}
	if err != nil {
		return nil, current.rejectionOnly(err)
	}
	return current.returned("readAction", "an action", '{', result), nil
}

func orEmpty(object merged) merged {
	if object == nil {
		return merged{}
	}
	return object
}

func (s *session) viewer(viewer engine.Viewer) *goja.Object {
	object := s.vm.NewObject()
	set(object, "seat", viewer.Seat)
	set(object, "name", func(call goja.FunctionCall) goja.Value {
		return s.vm.ToValue(viewer.Name(int(call.Argument(0).ToInteger())))
	})
	return object
}

// rendererSource makes a renderer from the text of the functions render and caption. The
// rest of the script, which may hold answers, never reaches a browser.
func rendererSource(s *session) string {
	source := `import * as draw from "/static/games/draw.js";` + "\n" +
		"const own = " + functionExpression(s, "render") + ";\n" +
		"export const render = (scene) => own(scene, draw);\n"
	if s.has("caption") {
		source += "export const describe = " + functionExpression(s, "caption") + ";\n"
	}
	return source
}

func functionExpression(s *session, name string) string {
	text := s.definition.Get(name).String()
	if _, err := parser.ParseFile(nil, "", "("+text+")", 0, parser.WithDisableSourceMaps); err == nil {
		return text
	}
	return "Object.values({ " + text + " })[0]" // it was written as a method
}
