// Package decode reads what users send and save, and says plainly what is wrong
// with it.
package decode

import (
	"bytes"
	"encoding/json"
	"errors"
	"reflect"
	"strings"
	"unicode/utf8"

	"github.com/tidwall/gjson"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/parlor/parlor/internal/lib/rawjson"
	"github.com/parlor/parlor/wsproto"
)

// Text returns a file or body as UTF-8. It drops a byte-order mark and converts
// UTF-16. Without a mark, UTF-16 is recognised by the zero byte of an ASCII first character.
func Text(data []byte) ([]byte, error) {
	unmarked := transform.Transformer(transform.Nop)
	switch {
	case len(data) < 2:
	case data[1] == 0:
		unmarked = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewDecoder()
	case data[0] == 0:
		unmarked = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewDecoder()
	}
	text, _, err := transform.Bytes(unicode.BOMOverride(unmarked), data)
	// A zero byte that remains means UTF-32, or a file that is not text.
	if err != nil || !utf8.Valid(text) || bytes.IndexByte(text, 0) >= 0 {
		return nil, errNotUnicode
	}
	return text, nil
}

var errNotUnicode = wsproto.Errorf(wsproto.CodeMalformed, "the text is not valid UTF-8; save or send it as UTF-8")

// Object decodes a JSON object that nests no deeper than maxDepth. After an error
// about one field, the others have been filled in.
func Object(data []byte, into any, maxDepth int) error {
	if !utf8.Valid(data) {
		return errNotUnicode
	}
	if rawjson.TooDeep(data, maxDepth) {
		return wsproto.Errorf(wsproto.CodeTooDeep, "the JSON nests deeper than the limit of %d", maxDepth)
	}
	err := json.Unmarshal(data, into)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return wsproto.Errorf(wsproto.CodeMalformed, "the JSON is not valid at byte %d: %v%s", syntax.Offset, syntax, quotingHint(data))
	}
	if !bytes.HasPrefix(bytes.TrimSpace(data), []byte("{")) {
		return wsproto.Errorf(wsproto.CodeMalformed, "the JSON must be an object")
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		field, each := wireName(mismatch.Field), ""
		// For an item of a list, the error names the list.
		if mismatch.Value != "array" && gjson.GetBytes(data, field).IsArray() {
			each = "each of "
		}
		return wsproto.Errorf(wsproto.CodeMalformed, "%s%s must be %s, not %.40s", each, field, describe(mismatch.Type), mismatch.Value).
			With("field", field)
	}
	if err != nil {
		return wsproto.Errorf(wsproto.CodeMalformed, "%.200s", err.Error())
	}
	return nil
}

// quotingHint explains JSON that has lost its double quotes, which is what Windows shells
// do to curl -d '{"name":"ada"}'.
func quotingHint(data []byte) string {
	if bytes.HasPrefix(bytes.TrimPrefix(data, []byte("'")), []byte("{")) && bytes.ContainsRune(data, ':') && !bytes.ContainsRune(data, '"') {
		return "; it has no double quotes, so if a shell removed them, send it from a file"
	}
	return ""
}

// wireName turns encoding/json's path to a field into the path that the client wrote. It
// drops the names of embedded structs, which are the only parts that begin with a capital.
func wireName(path string) string {
	var kept []string
	for name := range strings.SplitSeq(path, ".") {
		if name != "" && (name[0] < 'A' || name[0] > 'Z') {
			kept = append(kept, name)
		}
	}
	return strings.Join(kept, ".")
}

func describe(t reflect.Type) string {
	switch t.Kind() {
	case reflect.String:
		return "a string"
	case reflect.Bool:
		return "true or false"
	case reflect.Int, reflect.Int64:
		return "a whole number"
	case reflect.Float64:
		return "a number"
	case reflect.Slice:
		return "a list"
	default:
		return "an object"
	}
}
