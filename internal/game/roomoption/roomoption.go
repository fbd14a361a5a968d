// Package roomoption names the options that every room has. On the wire they share one
// JSON object with the game's own options, which are numbers or strings.
//
// A released plugin may have an option of any name that was free at the time. So a
// room option that is added now follows three rules, which keep such a plugin working:
//
//   - Its name is added to [Names], but not to the reserved names.
//   - Its value is neither a number nor a string, and is left out of the JSON when it is
//     not set. A number or a string under its name is then always the game's.
//   - In a game that has an option of the same name, the name means the game's option.
package roomoption

import (
	"slices"
	"strings"
)

// reserved holds the names that no game has ever been allowed to use. It must not grow.
var reserved = []string{"seats", "turnSec", "clock", "readySec", "illegalMove", "scheduledAt", "series", "rated"}

// added holds the names of the room options that came later, which a game may also use.
var added = []string{"liveNotes", "opening"}

// Names lists the room options: the reserved ones, and then those that were added later.
func Names() []string { return slices.Concat(reserved, added) }

// IsReserved reports whether a game is barred from having an option of that name. It
// ignores case, as encoding/json does when it matches a field.
func IsReserved(name string) bool {
	return slices.ContainsFunc(reserved, func(r string) bool { return strings.EqualFold(r, name) })
}
