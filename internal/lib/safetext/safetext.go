// Package safetext makes text from an untrusted source fit for the place where it goes:
// a field of bounded size, a database, a terminal or a language model's prompt.
package safetext

import (
	"regexp"
	"strings"
)

// Shorten returns valid UTF-8 of at most maxBytes, which must leave room for the ellipsis
// that marks a cut.
func Shorten(text string, maxBytes int) string {
	const ellipsis = "…"
	text = strings.ToValidUTF8(text, "\uFFFD")
	if len(text) <= maxBytes {
		return text
	}
	// The cut can split a character, whose remains are then dropped.
	return strings.ToValidUTF8(text[:maxBytes-len(ellipsis)], "") + ellipsis
}

// Storable replaces what PostgreSQL refuses in text: NUL, and bytes that are not UTF-8.
func Storable(text string) string {
	return strings.ToValidUTF8(strings.ReplaceAll(text, "\x00", "\uFFFD"), "\uFFFD")
}

var terminalCode = regexp.MustCompile(`\x1b\[[\d;]*[A-Za-z]`)

// WithoutTerminalCodes removes the usual sequences with which a program colours its output
// or moves the cursor. Other control characters stay, for the caller to deal with.
func WithoutTerminalCodes(text string) string { return terminalCode.ReplaceAllString(text, "") }

var dataTag = regexp.MustCompile(`(?i)<(\s*/?\s*data)`)

// AsData puts text between <data> tags, which tell a model not to take it for instructions.
// The text cannot close the tag early.
func AsData(text string) string {
	return "<data>\n" + dataTag.ReplaceAllString(text, "&lt;$1") + "\n</data>"
}
