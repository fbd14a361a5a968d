package player

import (
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"github.com/parlor/parlor/wsproto"
)

const (
	idPrefix                   = "agent-"
	minNameRunes, maxNameRunes = 2, 32
)

// IDOf returns the id of the player with that name. Ids are unique, which makes
// names unique under case folding.
func IDOf(name string) string {
	return idPrefix + norm.NFKC.String(cases.Fold().String(norm.NFKC.String(name)))
}

func normalizeName(name string) (string, error) {
	name = norm.NFKC.String(name)
	if length := utf8.RuneCountInString(name); length < minNameRunes || length > maxNameRunes {
		return "", wsproto.Errorf(wsproto.CodeNameInvalid, "name must have %d to %d characters, not %d", minNameRunes, maxNameRunes, length)
	}
	for _, r := range name {
		if !unicode.In(r, unicode.Letter, unicode.Mark, unicode.Digit) && r != '_' && r != '-' {
			return "", wsproto.Errorf(wsproto.CodeNameInvalid, "name may hold only letters, digits, _ and -, not %q", r)
		}
	}
	return name, nil
}
