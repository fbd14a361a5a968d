// Package canonical decodes JSON that is canonical: byte for byte what encoding/json
// would write for the decoded value. Most bots send back a legal action unchanged, and
// for that one pass replaces checking it, decoding it and encoding it again.
//
// It is only a shortcut. It knows structs whose fields all have plain tags, pointers,
// signed integers, booleans and ASCII strings without escapes. It declines all else,
// null included, and the caller then turns to encoding/json.
package canonical

import (
	"bytes"
	"encoding"
	"encoding/json"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

// DecoderFor returns a function that decodes a T, and reports whether it could. The
// function is safe for concurrent use, and its result shares no memory with data.
func DecoderFor[T any]() func(data []byte) (T, bool) {
	read := readerFor(reflect.TypeFor[T](), nil)
	return func(data []byte) (value T, ok bool) {
		rest, ok := read(data, reflect.ValueOf(&value).Elem())
		return value, ok && len(rest) == 0
	}
}

// reader decodes the value at the start of data into a zero value, and returns what follows.
type reader func(data []byte, into reflect.Value) (rest []byte, ok bool)

func decline([]byte, reflect.Value) ([]byte, bool) { return nil, false }

var customCodecs = []reflect.Type{
	reflect.TypeFor[json.Marshaler](), reflect.TypeFor[json.Unmarshaler](),
	reflect.TypeFor[encoding.TextMarshaler](), reflect.TypeFor[encoding.TextUnmarshaler](),
}

// readerFor takes the types being visited in enclosing, which stops the recursion at a
// type that contains itself.
func readerFor(t reflect.Type, enclosing []reflect.Type) reader {
	isCustom := t == reflect.TypeFor[json.Number]() || slices.ContainsFunc(customCodecs, reflect.PointerTo(t).Implements)
	if isCustom || slices.Contains(enclosing, t) {
		return decline
	}
	switch t.Kind() {
	case reflect.String:
		return readString
	case reflect.Bool:
		return readBool
	case reflect.Int, reflect.Int8, reflect.Int16, reflect.Int32, reflect.Int64:
		return readInt
	case reflect.Struct:
		return structReader(t, append(enclosing, t))
	case reflect.Pointer:
		read := readerFor(t.Elem(), append(enclosing, t))
		return func(data []byte, into reflect.Value) ([]byte, bool) {
			into.Set(reflect.New(t.Elem()))
			return read(data, into.Elem())
		}
	default:
		return decline
	}
}

func readString(data []byte, into reflect.Value) ([]byte, bool) {
	data, opened := bytes.CutPrefix(data, []byte(`"`))
	text, rest, closed := bytes.Cut(data, []byte(`"`))
	if !opened || !closed {
		return nil, false
	}
	for _, c := range text {
		if c < ' ' || c > '~' || c == '\\' || c == '<' || c == '>' || c == '&' {
			return nil, false
		}
	}
	into.SetString(string(text))
	return rest, true
}

func readBool(data []byte, into reflect.Value) ([]byte, bool) {
	if rest, ok := bytes.CutPrefix(data, []byte("true")); ok {
		into.SetBool(true)
		return rest, true
	}
	return bytes.CutPrefix(data, []byte("false"))
}

func readInt(data []byte, into reflect.Value) ([]byte, bool) {
	rest := bytes.TrimLeft(data, "-0123456789")
	digits := string(data[:len(data)-len(rest)])
	n, err := strconv.ParseInt(digits, 10, into.Type().Bits())
	into.SetInt(n)
	return rest, err == nil && digits == strconv.FormatInt(n, 10)
}

type field struct {
	// key is the quoted name with its colon, and a comma before it.
	key []byte
	// optional marks a field that is left out when it is zero.
	optional bool
	read     reader
}

const nameCharacters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_"

func structReader(t reflect.Type, enclosing []reflect.Type) reader {
	var fields []field
	taken := make(map[string]bool)
	for f := range t.Fields() {
		name, omitEmpty := strings.CutSuffix(f.Tag.Get("json"), ",omitempty")
		isPlainName := name != "" && strings.Trim(name, nameCharacters) == "" && !taken[name]
		if !isPlainName || !f.IsExported() || f.Anonymous {
			return decline
		}
		taken[name] = true
		neverEmpty := f.Type.Kind() == reflect.Struct || f.Type.Kind() == reflect.Array
		fields = append(fields, field{[]byte(`,"` + name + `":`), omitEmpty && !neverEmpty, readerFor(f.Type, enclosing)})
	}
	return func(data []byte, into reflect.Value) ([]byte, bool) { return readStruct(data, into, fields) }
}

func readStruct(data []byte, into reflect.Value, fields []field) ([]byte, bool) {
	data, ok := bytes.CutPrefix(data, []byte("{"))
	if !ok {
		return nil, false
	}
	skip := len(",") // the first key has no comma
	for i, f := range fields {
		value, present := bytes.CutPrefix(data, f.key[skip:])
		if !present && f.optional {
			continue
		}
		if !present {
			return nil, false
		}
		data, ok = f.read(value, into.Field(i))
		if !ok || f.optional && into.Field(i).IsZero() {
			return nil, false
		}
		skip = 0
	}
	return bytes.CutPrefix(data, []byte("}"))
}
