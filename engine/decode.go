package engine

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/parlor/parlor/engine/internal/canonical"
)

// actionDecoder decodes the actions of one game.
type actionDecoder[A any] struct {
	required []field
	// shortcut decodes an action that is in its canonical form already, if it can.
	shortcut func(data []byte) (A, bool)
}

func newActionDecoder[A any]() actionDecoder[A] {
	return actionDecoder[A]{requiredFields(reflect.TypeFor[A](), nil), canonical.DecoderFor[A]()}
}

// decode returns the action and its canonical JSON, or a rejection that names the field
// at fault.
func (d actionDecoder[A]) decode(data []byte) (action A, encoded []byte, err error) {
	if !bytes.HasPrefix(bytes.TrimSpace(data), []byte("{")) {
		return action, nil, Reject(CodeInvalid, "an action is a JSON object")
	}
	if action, ok := d.shortcut(data); ok {
		return action, bytes.Clone(data), nil
	}
	return decodeInFull[A](data, d.required)
}

func decodeInFull[A any](data []byte, required []field) (action A, encoded []byte, err error) {
	if err := json.Unmarshal(data, &action); err != nil {
		if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
			return action, nil, Reject(CodeInvalid, "%s must be %s, not %.40s",
				wirePath(mismatch.Field, required), describe(mismatch.Type), mismatch.Value)
		}
		if rejection, ok := errors.AsType[*Rejection](err); ok {
			return action, nil, rejection
		}
		return action, nil, Reject(CodeInvalid, "%v", err)
	}
	encoded = mustObject(action)
	missing := ""
	// Most bots send back a legal action unchanged. Its bytes then equal the
	// canonical form, so no field can be absent and a second parse is not needed.
	if !bytes.Equal(encoded, data) {
		missing = firstMissing(data, required)
	}
	// A game may dereference a required pointer, so check the decoded action too.
	// encoding/json ignores case, so a later "TARGET":null clears "target".
	if missing == "" && bytes.Contains(encoded, []byte("null")) {
		missing = firstMissing(encoded, required)
	}
	if missing != "" {
		return action, nil, Reject(CodeInvalid, "the action lacks %s", strings.TrimPrefix(missing, "."))
	}
	return action, encoded, nil
}

// wirePath turns a field path from an encoding/json error into the path that the
// client wrote, by dropping the names of embedded structs.
func wirePath(path string, fields []field) string {
	var names []string
	for name := range strings.SplitSeq(path, ".") {
		if i := slices.IndexFunc(fields, func(f field) bool { return f.name == name }); i >= 0 {
			names, fields = append(names, name), fields[i].children
		} else if len(fields) == 0 {
			names = append(names, name)
		}
	}
	return strings.Join(names, ".")
}

func describe(t reflect.Type) string {
	switch kind := t.Kind(); {
	case reflect.PointerTo(t).Implements(textUnmarshaler), kind == reflect.String:
		return "a string"
	case kind == reflect.Bool:
		return "true or false"
	case kind <= reflect.Uintptr:
		return "a whole number"
	case kind <= reflect.Float64:
		return "a number"
	case kind == reflect.Slice, kind == reflect.Array:
		return "a list"
	default:
		return "an object"
	}
}

// field describes one JSON field of an action. If it holds an object, or a list of
// objects, children describes that object's fields.
type field struct {
	name     string
	optional bool
	children []field
}

var (
	jsonUnmarshaler = reflect.TypeFor[json.Unmarshaler]()
	textUnmarshaler = reflect.TypeFor[interface{ UnmarshalText([]byte) error }]()
)

// requiredFields describes the fields of t from its json tags. enclosing lists the
// types being visited, which stops the recursion at a type that contains itself.
func requiredFields(t reflect.Type, enclosing []reflect.Type) []field {
	decodesItself := reflect.PointerTo(t).Implements(jsonUnmarshaler) || reflect.PointerTo(t).Implements(textUnmarshaler)
	switch kind := t.Kind(); {
	case decodesItself || slices.Contains(enclosing, t):
		return nil
	case kind == reflect.Pointer || kind == reflect.Slice || kind == reflect.Array:
		return requiredFields(t.Elem(), append(enclosing, t))
	case kind != reflect.Struct:
		return nil
	}
	var fields []field
	for structField := range t.Fields() {
		name, flags, _ := strings.Cut(structField.Tag.Get("json"), ",")
		children := requiredFields(structField.Type, append(enclosing, t))
		switch {
		case structField.Anonymous && name == "":
			fields = append(fields, children...)
		case structField.IsExported() && name != "-":
			if name == "" {
				name = structField.Name
			}
			fields = append(fields, field{name, strings.Contains(flags, "omit"), children})
		}
	}
	return fields
}

// firstMissing returns the path of a required field that is absent or null, such
// as ".path[1].x".
func firstMissing(data []byte, fields []field) string {
	if len(fields) == 0 {
		return ""
	}
	if data[0] == '[' {
		var items []json.RawMessage
		if err := json.Unmarshal(data, &items); err != nil {
			return ""
		}
		for i, item := range items {
			if path := firstMissing(item, fields); path != "" {
				return fmt.Sprintf("[%d]%s", i, path)
			}
		}
		return ""
	}
	var present map[string]json.RawMessage
	if err := json.Unmarshal(data, &present); err != nil {
		return ""
	}
	for _, f := range fields {
		if value := present[f.name]; value == nil || string(value) == "null" {
			if !f.optional {
				return "." + f.name
			}
		} else if path := firstMissing(value, f.children); path != "" {
			return "." + f.name + path
		}
	}
	return ""
}
