// Package randomid makes identifiers that cannot be guessed.
package randomid

import (
	"crypto/rand"
	"encoding/hex"
)

// New returns 32 random hex digits.
func New() string {
	var id [16]byte
	rand.Read(id[:])
	return hex.EncodeToString(id[:])
}
