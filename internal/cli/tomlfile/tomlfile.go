// Package tomlfile reads TOML files as people save them, and names the line of a mistake.
package tomlfile

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/parlor/parlor/internal/service/decode"
)

// UnknownKey is the error for a key that the struct being read has no field for.
type UnknownKey struct {
	Line int
	Key  string
}

func (e *UnknownKey) Error() string {
	return fmt.Sprintf("line %d: there is no setting %q", e.Line, e.Key)
}

// Read decodes a file into a map or a struct, and returns its text. Its errors leave
// it to the caller to name the file.
func Read(path string, into any) (text string, err error) {
	data, err := decode.File(path)
	if err != nil {
		return "", errors.Unwrap(err)
	}
	err = toml.NewDecoder(bytes.NewReader(data)).DisallowUnknownFields().Decode(into)
	if missing, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		first := &missing.Errors[0]
		line, _ := first.Position()
		return "", &UnknownKey{line, strings.Join(first.Key(), ".")}
	}
	if syntax, ok := errors.AsType[*toml.DecodeError](err); ok {
		return "", explain(string(data), syntax)
	}
	return string(data), err
}

func explain(text string, syntax *toml.DecodeError) error {
	line, _ := syntax.Position()
	if lines := strings.Split(text, "\n"); line <= len(lines) && strings.ContainsAny(lines[line-1], "\u00a0“”‘’") {
		return fmt.Errorf("line %d has a no-break space or curly quotes, as copied text often does; type it again", line)
	}
	cause := strings.TrimPrefix(syntax.Error(), "toml: ")
	if strings.Contains(cause, "struct field") {
		return fmt.Errorf("line %d: the value is of the wrong kind (text goes in quotes, and a number does not)", line)
	}
	return fmt.Errorf("line %d: %s (text goes in quotes, and a Windows path in single ones)", line, cause)
}
