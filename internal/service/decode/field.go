package decode

import (
	"fmt"

	"github.com/parlor/parlor/wsproto"
)

// BadField refuses a request for one field of its body or query. The message is the
// field's name followed by the problem, and the name is also the detail "field".
func BadField(field, problem string, args ...any) error {
	return wsproto.Errorf(wsproto.CodeMalformed, "%s %s", field, fmt.Sprintf(problem, args...)).With("field", field)
}

// CheckRange returns a [BadField] for a number that is out of bounds.
func CheckRange(field string, value, lowest, highest int) error {
	if value < lowest || value > highest {
		return BadField(field, "must be from %d to %d, not %d", lowest, highest, value)
	}
	return nil
}
