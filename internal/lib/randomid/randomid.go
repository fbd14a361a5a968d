// Package randomid makes identifiers that cannot be guessed.
package randomid

import (
	"crypto/rand"
	"encoding/hex"
	"fmt"
	"time"
)

// New returns 32 random hex digits.
func New() string {
	var id [16]byte
	rand.Read(id[:])
	return hex.EncodeToString(id[:])
}

// Ordered returns 32 hex digits that begin with a time. A database index of such ids
// grows at one end, instead of having a page rewritten for each new row.
func Ordered(now time.Time) string {
	return fmt.Sprintf("%012x%.20s", now.UnixMilli(), New())
}
