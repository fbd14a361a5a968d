package enginetest

import (
	"encoding/json"
	"fmt"
)

// failure is the panic value that ends a check early. [catch] turns it back into an
// error, so that the checks need not pass errors up by hand.
type failure struct{ error }

func fail(kind error, format string, args ...any) {
	panic(failure{fmt.Errorf("%w: %s", kind, fmt.Sprintf(format, args...))})
}

func requireNoError(err error) {
	if err != nil {
		fail(ErrBroken, "%v", err)
	}
}

func must[T any](value T, err error) T {
	requireNoError(err)
	return value
}

func catch(err *error) {
	switch cause := recover().(type) {
	case nil:
	case failure:
		*err = cause.error
	default:
		panic(cause)
	}
}

func encode(values ...any) string { return string(must(json.Marshal(values))) }

// requireEqual fails the check if two texts differ, and quotes both around the
// first difference.
func requireEqual(kind error, what, want, got string) {
	if want == got {
		return
	}
	at := 0
	for at < min(len(want), len(got)) && want[at] == got[at] {
		at++
	}
	excerpt := func(s string) string { return s[max(0, at-60):min(len(s), at+60)] }
	fail(kind, "%s:\n\t…%s…\n\t…%s…", what, excerpt(want), excerpt(got))
}
