// Package textwidth measures text in the columns of a terminal.
package textwidth

import (
	"unicode"

	"golang.org/x/text/width"
)

// Of returns how many columns a line takes.
func Of(line string) (columns int) {
	for _, r := range line {
		columns += ofRune(r)
	}
	return columns
}

// Clip returns the start of a line that fits in so many columns.
func Clip(line string, columns int) string {
	for i, r := range line {
		columns -= ofRune(r)
		if columns < 0 {
			return line[:i]
		}
	}
	return line
}

func ofRune(r rune) int {
	kind := width.LookupRune(r).Kind()
	switch {
	case unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf): // macOS spells the é of a file's name as e and an accent
		return 0
	case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
		return 2
	default:
		return 1
	}
}
