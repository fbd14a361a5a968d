package game

import (
	_ "embed" // for the rules
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/parlor/parlor/engine"
)

//go:embed rules.md
var rules string

// describe is the text view. It quotes what players wrote, so that a language model can
// tell their words from the game's.
func describe(s state, viewer engine.Viewer) string {
	var text strings.Builder
	fmt.Fprintf(&text, "The answerer is %s, and the guesser is %s.\n", viewer.Name(answerer), viewer.Name(guesser))
	if s.Secret != "" {
		fmt.Fprintf(&text, "The secret is %q.\n", s.Secret)
	}
	for i, e := range s.History {
		fmt.Fprintf(&text, "%d. %s %q %s\n", i+1, e.Type, e.Text, e.Answer)
	}
	fmt.Fprintf(&text, "Tries left: %d", s.Limit-len(s.History))
	return text.String()
}

func writeMove(_ state, _ []action, a action) string {
	if a.Type == answer || a.Text == "" { // others are shown a secret without its text
		return strings.TrimSpace(a.Type + " " + strings.TrimSpace(a.Text))
	}
	return a.Type + " " + strconv.Quote(a.Text)
}

var typedText = regexp.MustCompile(`(?is)^(think|ask|guess|answer)(?: of)?[\s:]+(.+)$`)

// readMove takes a text without a type as the kind of move that is due, except that a
// guesser's text is a question only if it ends in a question mark.
func readMove(_ state, legal []action, text string) (action, error) {
	a := action{legal[0].Type, text}
	if parts := typedText.FindStringSubmatch(text); parts != nil {
		a = action{strings.ToLower(parts[1]), parts[2]}
	} else if a.Type == ask && !strings.HasSuffix(text, "?") {
		return a, fmt.Errorf(`begin with "ask" or "guess", as in "ask Is it alive?"; not %.40q`, text)
	}
	if unquoted, err := strconv.Unquote(a.Text); err == nil {
		a.Text = unquoted
	}
	return a, nil
}
