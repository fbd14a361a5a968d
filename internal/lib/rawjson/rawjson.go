// Package rawjson takes apart JSON that is known to be valid, such as what a room has
// written, without decoding or copying it. That is many times faster than encoding/json.
//
// It reads from the end. So the last of two fields with one name is found first, which is
// the one that a decoder keeps, and a large field costs nothing if the wanted one follows it.
//
// Results share the memory of their input. Input that is not valid gives results without
// meaning, but never a panic.
package rawjson

import (
	"bytes"
	"encoding/json"
	"iter"
	"slices"
)

// Elements returns the elements of an array, in order. It returns nil for any other value.
func Elements[T ~[]byte](array T) []T {
	rest, ok := inside(array, '[', ']')
	if !ok {
		return nil
	}
	elements := []T{}
	for len(rest) > 0 {
		var element []byte
		rest, element = cutLast(rest)
		if len(elements) == 0 {
			// The elements of a list tend to be of one size.
			elements = slices.Grow(elements, 1+len(rest)/max(1, len(element)))
		}
		elements = append(elements, element)
	}
	slices.Reverse(elements)
	return elements
}

// Fields yields the names and values of an object's fields, from the last to the first,
// and nothing for any other value. A name is without its quotes, but is not unescaped.
func Fields(object []byte) iter.Seq2[[]byte, []byte] {
	return func(yield func(name, value []byte) bool) {
		rest, _ := inside(object, '{', '}')
		for len(rest) > 0 {
			var name, value []byte
			rest, value = cutLast(rest)
			rest, name = cutLast(rest)
			if len(name) < len(`""`) || !yield(name[1:len(name)-1], value) {
				return
			}
		}
	}
}

// Field returns the value of an object's last field with exactly that name, or nil.
func Field(object []byte, name string) []byte {
	for found, value := range Fields(object) {
		if string(found) == name {
			return value
		}
	}
	return nil
}

// Text returns what a string holds, and "" for any other value.
func Text(value []byte) string {
	if len(value) < len(`""`) || value[0] != '"' {
		return ""
	}
	if bytes.IndexByte(value, '\\') < 0 {
		return string(value[1 : len(value)-1])
	}
	var text string
	_ = json.Unmarshal(value, &text) // it is valid
	return text
}

// inside returns what lies between a value's brackets, and reports whether it has them.
func inside(value []byte, opening, closing byte) ([]byte, bool) {
	value = bytes.TrimSpace(value)
	if len(value) < 2 || value[0] != opening || value[len(value)-1] != closing {
		return nil, false
	}
	return bytes.TrimSpace(value[1 : len(value)-1]), true
}

// nesting is how a byte changes the depth, for a reader who goes backwards.
var nesting = [256]int8{'}': 1, ']': 1, '{': -1, '[': -1}

// cutLast cuts a list of names and values at its last comma or colon that is not within one of them.
func cutLast(list []byte) (rest, last []byte) {
	depth := 0
	for i := len(list) - 1; i >= 0; i-- {
		c := list[i]
		if c == '"' {
			i = openingQuote(list[:i])
			continue
		}
		depth += int(nesting[c])
		if depth == 0 && (c == ',' || c == ':') {
			return list[:i], slices.Clip(bytes.TrimSpace(list[i+1:]))
		}
	}
	return nil, slices.Clip(bytes.TrimSpace(list))
}

// openingQuote returns the index of the quote that opens the string in which text ends, or -1.
// Every quote within a string follows a backslash, and the one that opens it never does.
func openingQuote(text []byte) int {
	for i := len(text) - 1; i >= 0; i-- {
		if text[i] == '"' && (i == 0 || text[i-1] != '\\') {
			return i
		}
	}
	return -1
}
