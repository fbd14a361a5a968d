package text

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/validate"
)

// maxReadBytes bounds a text that is read as notation.
const maxReadBytes = 4 << 10

// Read returns the action that a text means to a seat on turn. The text is notation or
// a JSON object, and may be dressed as people and models do: in quotes, in Markdown,
// after "Move:", or with a full stop.
//
// The action may be illegal; the match is the judge of that. A text that means no action
// gives a [*engine.Rejection], whose code is [engine.CodeInvalid] if the text could not
// be understood, and another if it was understood and is impossible.
func Read(info engine.Info, scene engine.Scene, text string) (json.RawMessage, error) {
	if len(text) > maxReadBytes {
		return nil, engine.Reject(engine.CodeInvalid, "a move in notation may have %d bytes, not %d", maxReadBytes, len(text))
	}
	bare := undress(text)
	if strings.HasPrefix(bare, "{") && json.Valid([]byte(bare)) {
		return json.RawMessage(bare), nil
	}
	legal, err := Legal(info, scene)
	if err != nil {
		return nil, err
	}
	for _, candidate := range []string{text, bare} {
		if action := onlyMatch(legal, func(written string) bool { return written == candidate }); action != nil {
			return action, nil
		}
	}
	action, err := readByGame(info, scene, bare)
	if rejection, ok := errors.AsType[*engine.Rejection](err); ok && rejection.Code == engine.CodeInvalid {
		folded := fold(bare)
		if action := onlyMatch(legal, func(written string) bool { return fold(written) == folded }); action != nil {
			return action, nil
		}
	}
	return action, err
}

func readByGame(info engine.Info, scene engine.Scene, text string) (json.RawMessage, error) {
	switch {
	case text == "":
		return nil, engine.Reject(engine.CodeInvalid, "the move is empty")
	case info.Notation.Write == nil && info.Notation.Read == nil:
		return nil, engine.Reject(engine.CodeInvalid, "this game has no notation, and %.40q is not a JSON object", text)
	case info.Notation.Read == nil:
		return nil, engine.Reject(engine.CodeInvalid, "%.40q is none of the legal moves", text)
	}
	action, err := info.Notation.Read(scene, text)
	if rejection, ok := errors.AsType[*engine.Rejection](err); ok {
		return nil, rejection
	}
	if err == nil {
		err = validate.Object("the action that it read", action)
	}
	if err != nil {
		return nil, fmt.Errorf("the notation of %s: %w", info.ID, err)
	}
	return action, nil
}

// onlyMatch returns the one action whose notation passes the test, or nil.
func onlyMatch(legal []Move, matches func(written string) bool) (action json.RawMessage) {
	for _, move := range legal {
		if !matches(move.Text) {
			continue
		}
		if action != nil && string(action) != string(move.Action) {
			return nil
		}
		action = move.Action
	}
	return action
}

var (
	codeFence = regexp.MustCompile("(?s)^```(?:[a-z]*\\r?\\n)?(.*)```$")
	label     = regexp.MustCompile(`(?i)^\**(?:(?:my |final )?(?:move|action)\**\s*[:：](?:\*\*\s)?|(?:my move is|i(?: will|'ll)? play)\s)`)
	brackets  = [][2]string{{`"`, `"`}, {"'", "'"}, {"`", "`"}, {"*", "*"}, {"“", "”"}, {"‘", "’"}, {"<", ">"}, {"(", ")"}, {"[", "]"}}
)

// undress strips what surrounds a move, layer by layer.
func undress(text string) string {
	const maxLayers = 16 // each costs a pass over the text
	for range maxLayers {
		before := text
		text = strings.Trim(strings.TrimSpace(text), "\ufeff\u200b")
		text = codeFence.ReplaceAllString(text, "$1")
		text = unwrap(strings.TrimRight(text, ".。"))
		if text == before {
			text = label.ReplaceAllString(text, "")
		}
		if text == before {
			break
		}
	}
	return text
}

func unwrap(text string) string {
	for _, pair := range brackets {
		inner, opens := strings.CutPrefix(text, pair[0])
		inner, closes := strings.CutSuffix(inner, pair[1])
		if opens && closes {
			return inner
		}
	}
	return text
}

// fold drops the differences that seldom matter in a move: case, and how words are separated.
func fold(text string) string {
	separates := func(r rune) bool { return unicode.IsSpace(r) || r == '_' || r == ',' }
	return strings.Join(strings.FieldsFunc(strings.ToLower(text), separates), " ")
}
