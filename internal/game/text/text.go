// Package text puts any game into words. It calls the optional parts of [engine.Info]
// that do so, checks what they return, and stands in with JSON for those that a game
// lacks. So the zero Info gives JSON throughout.
//
// An error that is not a [*engine.Rejection] means that the game's text is broken. Its
// matches are not: a caller may go on with the zero Info.
package text

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/validate"
)

// hiddenMove stands for a move of which the viewer was shown nothing.
const hiddenMove = "(a hidden move)"

// Rules returns the game's rules in Markdown, or says that it has none.
func Rules(info engine.Info) string {
	return cmp.Or(info.Rules, "# "+info.Name+"\n\nThis game does not describe its rules. Choose among the legal actions.\n")
}

// View describes a scene. The text does not end in a line break.
func View(info engine.Info, scene engine.Scene) (string, error) {
	if info.TextView == nil {
		return viewAsJSON(scene), nil
	}
	view, err := info.TextView(scene)
	if err == nil {
		err = checkPlain(view, "\n\t")
	}
	if err != nil {
		return "", fmt.Errorf("the text view of %s: %w", info.ID, err)
	}
	return strings.TrimRight(view, "\n"), nil
}

func viewAsJSON(scene engine.Scene) string {
	if len(scene.SeatView) == 0 || bytes.Equal(scene.SeatView, scene.View) {
		return string(scene.View)
	}
	return fmt.Sprintf("Everyone sees: %s\nOnly you see: %s", scene.View, scene.SeatView)
}

// Move is a legal action with its notation.
type Move struct {
	Text   string          `json:"text"`
	Action json.RawMessage `json:"action"`
}

// Legal returns the scene's legal actions, in order, with their notation.
func Legal(info engine.Info, scene engine.Scene) ([]Move, error) {
	var actions []json.RawMessage
	if len(scene.Legal) > 0 {
		if err := json.Unmarshal(scene.Legal, &actions); err != nil {
			return nil, fmt.Errorf("decoding the legal actions: %w", err)
		}
	}
	lines, err := Write(info, scene, actions...)
	if err != nil {
		return nil, err
	}
	moves := make([]Move, len(actions))
	for i := range moves {
		moves[i] = Move{lines[i], actions[i]}
	}
	return moves, nil
}

// Write returns the notation of each action, as played in the scene.
func Write(info engine.Info, scene engine.Scene, actions ...json.RawMessage) ([]string, error) {
	lines := make([]string, len(actions))
	if info.Notation.Write != nil && len(actions) > 0 {
		var err error
		lines, err = info.Notation.Write(scene, actions)
		if err == nil {
			err = checkLines(lines, len(actions))
		}
		if err != nil {
			return nil, fmt.Errorf("the notation of %s: %w", info.ID, err)
		}
	}
	for i, line := range lines {
		if line == "" {
			lines[i] = string(actions[i])
		}
	}
	return lines, nil
}

func checkLines(lines []string, want int) error {
	if len(lines) != want {
		return fmt.Errorf("it gave %d lines for %d items", len(lines), want)
	}
	for _, line := range lines {
		if err := checkPlain(line, ""); err != nil {
			return err
		}
	}
	return nil
}

// checkPlain refuses a text that is too long, or that could steer a terminal: one with
// any control character but those allowed.
func checkPlain(text, allowed string) error {
	forbidden := func(r rune) bool { return unicode.IsControl(r) && !strings.ContainsRune(allowed, r) }
	switch {
	case len(text) > validate.MaxObjectBytes:
		return fmt.Errorf("it has %d bytes; the limit is %d", len(text), validate.MaxObjectBytes)
	case !utf8.ValidString(text) || strings.ContainsFunc(text, forbidden):
		return fmt.Errorf("%.60q has a control character, or is not UTF-8", text)
	}
	return nil
}
