package engine

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// decodeAction returns the action and its canonical JSON, or a rejection that
// names the field at fault.
func decodeAction[A any](data []byte, required []field) (action A, canonical []byte, err error) {
	if !bytes.HasPrefix(bytes.TrimSpace(data), []byte("{")) {
		return action, nil, Reject(CodeInvalid, "an action is a JSON object")
	}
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
	canonical = mustObject(action)
	missing := ""
	// Most bots echo a legal action, which spares the second parse.
	if !bytes.Equal(canonical, data) {
		missing = firstMissing(data, required)
	}
	// A game may count on a required pointer, however it came to be nil.
	if missing == "" && bytes.Contains(canonical, []byte("null")) {
		missing = firstMissing(canonical, required)
	}
	if missing != "" {
		return action, nil, Reject(CodeInvalid, "the action lacks %s", strings.TrimPrefix(missing, "."))
	}
	return action, canonical, nil
}

// wirePath drops the names of embedded structs from a path given by encoding/json.
func wirePath(path string, fields []field) string {
	var names []string
	for name := range strings.SplitSeq(path, ".") {
		if i := slices.IndexFunc(fields, func(f field) bool { return f.name == name }); i >= 0 {
			names, fields = append(names, name), fields[i].members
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

// field is a member of an action. The members of a list are those of its items.
type field struct {
	name     string
	optional bool
	members  []field
}

var (
	jsonUnmarshaler = reflect.TypeFor[json.Unmarshaler]()
	textUnmarshaler = reflect.TypeFor[interface{ UnmarshalText([]byte) error }]()
)

// requiredFields reads t's json tags. The enclosing types guard against a cycle.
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
	for member := range t.Fields() {
		name, flags, _ := strings.Cut(member.Tag.Get("json"), ",")
		members := requiredFields(member.Type, append(enclosing, t))
		switch {
		case member.Anonymous && name == "":
			fields = append(fields, members...)
		case member.IsExported() && name != "-":
			if name == "" {
				name = member.Name
			}
			fields = append(fields, field{name, strings.Contains(flags, "omit"), members})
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
	var items []json.RawMessage
	if data[0] == '[' && json.Unmarshal(data, &items) == nil {
		for i, item := range items {
			if path := firstMissing(item, fields); path != "" {
				return fmt.Sprintf("[%d]%s", i, path)
			}
		}
		return ""
	}
	var present map[string]json.RawMessage
	if json.Unmarshal(data, &present) != nil {
		return ""
	}
	for _, f := range fields {
		if value := present[f.name]; value == nil || string(value) == "null" {
			if !f.optional {
				return "." + f.name
			}
		} else if path := firstMissing(value, f.members); path != "" {
			return "." + f.name + path
		}
	}
	return ""
}
