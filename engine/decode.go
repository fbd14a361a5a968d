package engine

import (
	"bytes"
	"encoding/json"
	"errors"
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
			return action, nil, Reject(CodeInvalid, "%s must be %s, not %s",
				mismatch.Field, describe(mismatch.Type), mismatch.Value)
		}
		if rejection, ok := errors.AsType[*Rejection](err); ok {
			return action, nil, rejection
		}
		return action, nil, Reject(CodeInvalid, "%v", err)
	}
	canonical = mustObject(action)
	// Most bots echo a legal action, which spares the second parse.
	if !bytes.Equal(canonical, data) {
		if name := firstMissing(data, required); name != "" {
			return action, nil, Reject(CodeInvalid, "the action lacks %s", name)
		}
	}
	return action, canonical, nil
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

// field is a member of an action that must be present or has members that must.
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
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	decodesItself := reflect.PointerTo(t).Implements(jsonUnmarshaler) || reflect.PointerTo(t).Implements(textUnmarshaler)
	if t.Kind() != reflect.Struct || decodesItself || slices.Contains(enclosing, t) {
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

// firstMissing returns the path of a required field that is absent or null.
func firstMissing(object []byte, fields []field) string {
	var present map[string]json.RawMessage
	if len(fields) == 0 || json.Unmarshal(object, &present) != nil {
		return ""
	}
	for _, f := range fields {
		if value := present[f.name]; value == nil || string(value) == "null" {
			if !f.optional {
				return f.name
			}
		} else if name := firstMissing(value, f.members); name != "" {
			return f.name + "." + name
		}
	}
	return ""
}
