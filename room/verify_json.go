package room

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"
)

// absent stands for a field or an array item that only one of two compared values
// has.
type absent struct{}

// parseJSON keeps numbers as text, so that large ones are compared exactly.
func parseJSON(data []byte) (value any) {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	if err := decoder.Decode(&value); err != nil {
		return absent{}
	}
	return value
}

// compareJSON returns where two values first differ, or nil. Layout and the order
// of fields do not count, so a record may pass through any JSON tool.
func compareJSON(path string, recorded, replayed any) *Difference {
	switch ours := replayed.(type) {
	case map[string]any:
		if theirs, ok := recorded.(map[string]any); ok {
			return compareObjects(path, theirs, ours)
		}
	case []any:
		if theirs, ok := recorded.([]any); ok {
			return compareArrays(path, theirs, ours)
		}
	default:
		if recorded == replayed {
			return nil
		}
	}
	return &Difference{Path: path, Detail: fmt.Sprintf("the record has %s, but the rules give %s", show(recorded), show(replayed))}
}

func compareObjects(path string, recorded, replayed map[string]any) *Difference {
	names := slices.AppendSeq(slices.Collect(maps.Keys(recorded)), maps.Keys(replayed))
	slices.Sort(names)
	for _, name := range slices.Compact(names) {
		field := func(object map[string]any) any {
			if value, ok := object[name]; ok {
				return value
			}
			return absent{}
		}
		if d := compareJSON(path+pathSegment(name), field(recorded), field(replayed)); d != nil {
			return d
		}
	}
	return nil
}

// pathSegment returns the part of a path that selects a field. A name with anything but
// letters, digits and underscores is quoted.
func pathSegment(name string) string {
	if strings.ContainsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '_' }) {
		return fmt.Sprintf("[%.64q]", name)
	}
	return "." + name
}

func compareArrays(path string, recorded, replayed []any) *Difference {
	for i := range max(len(recorded), len(replayed)) {
		item := func(array []any) any {
			if i < len(array) {
				return array[i]
			}
			return absent{}
		}
		if d := compareJSON(fmt.Sprintf("%s[%d]", path, i), item(recorded), item(replayed)); d != nil {
			return d
		}
	}
	return nil
}

func show(value any) string {
	if value == (absent{}) {
		return "nothing"
	}
	return shorten(string(mustJSON(value)))
}
