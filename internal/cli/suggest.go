package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// suggest ends the message about an unknown setting with the one that was likely
// meant, or with where to look if none is near.
func suggest(unknown string, known []string) string {
	const maxTypos = 2
	typos := func(name string) int {
		return levenshtein.ComputeDistance(strings.ToLower(unknown), strings.ToLower(name))
	}
	near := slices.DeleteFunc(slices.Clone(known), func(name string) bool {
		return typos(name) > maxTypos && !strings.HasPrefix(unknown, name) && !strings.HasPrefix(name, unknown)
	})
	if len(near) == 0 {
		return "; --help lists them"
	}
	return fmt.Sprintf("; did you mean %q?", slices.MinFunc(near, func(a, b string) int { return typos(a) - typos(b) }))
}
