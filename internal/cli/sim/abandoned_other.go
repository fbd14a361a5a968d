//go:build !unix

package sim

import "io"

// Abandoned returns a channel that is never closed: on this system only a write shows
// that nobody reads the output.
func Abandoned(io.Writer) <-chan struct{} { return nil }
