package game

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/parlor/parlor/engine"
)

const maxCharacters = 200

// Sample secrets and questions. Legal lists them, so that house bots can play.
var (
	things    = []string{"teapot", "giraffe", "volcano", "bicycle", "violin", "cactus", "snowflake", "lighthouse", "octopus", "pencil"}
	questions = []string{"Is it alive?", "Could I carry it?", "Did somebody make it?", "Is it found indoors?", "Does it make a sound?"}
)

func actions(kind string, texts []string) (list []action) {
	for _, text := range texts {
		list = append(list, action{kind, text})
	}
	return list
}

// checkText returns the action's text, trimmed, or a rejection.
func checkText(a action) (string, error) {
	text := strings.TrimSpace(a.Text)
	switch length := utf8.RuneCountInString(text); {
	case length == 0 || length > maxCharacters:
		return "", engine.Reject(engine.CodeOutOfRange, "text must have 1 to %d characters, not %d", maxCharacters, length)
	case strings.ContainsFunc(text, unicode.IsControl):
		return "", engine.Reject(engine.CodeInvalid, "text must be one line")
	case a.Type == answer:
		text = strings.ToLower(text)
		if !slices.Contains(answers, text) {
			return "", engine.Reject(engine.CodeInvalid, "an answer is one of %s", strings.Join(answers, ", "))
		}
	case a.Type != ask && essence(text) == "":
		return "", engine.Reject(engine.CodeInvalid, "text must have a letter or a digit")
	}
	return text, nil
}

// essence normalises a text for comparison: lower case, with no spaces, punctuation
// or leading article.
func essence(text string) string {
	words := strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return !unicode.In(r, unicode.L, unicode.M, unicode.N) })
	if len(words) > 1 && slices.Contains([]string{"a", "an", "the"}, words[0]) {
		words = words[1:]
	}
	return strings.Join(words, "")
}
