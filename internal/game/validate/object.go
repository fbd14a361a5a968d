package validate

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/parlor/parlor/internal/lib/rawjson"
)

const (
	// MaxObjectBytes bounds a view, an action and each part of an event.
	MaxObjectBytes = 64 << 10
	// maxDepth limits the nesting of a game's JSON. With the few levels that a frame
	// adds, it stays within what clients' parsers accept.
	maxDepth = 32
)

// Object checks that valid, compact JSON is an object of bounded size and depth.
func Object(what string, data json.RawMessage) error {
	switch {
	case len(data) == 0 || data[0] != '{':
		return fmt.Errorf("%s must be a JSON object, not %.40q", what, data)
	case len(data) > MaxObjectBytes:
		return fmt.Errorf("%s has grown to %d bytes; the limit is %d", what, len(data), MaxObjectBytes)
	case rawjson.TooDeep(data, maxDepth):
		return fmt.Errorf("%s is nested more than %d deep", what, maxDepth)
	}
	return nil
}

// Actions checks that valid, compact JSON is a list of objects.
func Actions(data json.RawMessage) error {
	var actions []json.RawMessage
	if err := json.Unmarshal(data, &actions); err != nil || actions == nil {
		return fmt.Errorf("legal actions must be a JSON array, not %.40q", data)
	}
	for _, action := range actions {
		if err := Object("a legal action", action); err != nil {
			return err
		}
	}
	return nil
}

// optional checks an object that may be nil, and whose fields are merged into an
// event's payload. It refuses the reserved names: the room sets those fields only
// in some events, and in the others a client would take the game's for the room's.
func optional(what string, data json.RawMessage, reserved ...string) error {
	if data == nil {
		return nil
	}
	if err := Object(what, data); err != nil {
		return err
	}
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(data, &fields); err != nil {
		return err
	}
	for name := range fields {
		if slices.ContainsFunc(reserved, func(r string) bool { return strings.EqualFold(r, name) }) {
			return fmt.Errorf("%s must not have a field %q, which is the room's", what, name)
		}
	}
	return nil
}

// encoded is [optional] for a value that has yet to be encoded.
func encoded(what string, value any, reserved ...string) error {
	if value == nil {
		return nil
	}
	data, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return optional(what, data, reserved...)
}
