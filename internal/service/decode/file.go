package decode

import (
	"io/fs"
	"os"
	"strings"
	"unicode"
)

// File reads a text file as [Text] does. Its error is an [fs.PathError].
func File(path string) ([]byte, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	data, err = Text(data)
	if err != nil {
		return nil, &fs.PathError{Op: "read", Path: path, Err: err}
	}
	return data, nil
}

// Key returns an API key without what gets pasted along with it: spaces, quotes,
// invisible marks and the word Bearer.
func Key(pasted string) string {
	stray := func(r rune) bool { return unicode.In(r, unicode.White_Space, unicode.Quotation_Mark, unicode.Cf) }
	return strings.TrimFunc(strings.TrimPrefix(strings.TrimFunc(pasted, stray), "Bearer "), stray)
}
