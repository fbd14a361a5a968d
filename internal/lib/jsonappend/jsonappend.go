// Package jsonappend helps code that encodes JSON by hand, for speed, to give the same
// bytes as encoding/json.
package jsonappend

import (
	"encoding/json"
	"strings"
)

// verbatim marks the bytes that encoding/json never escapes or replaces.
var verbatim = func() (table [256]bool) {
	for c := ' '; c <= '~'; c++ {
		table[c] = !strings.ContainsRune(`"\<>&`, c)
	}
	return table
}()

// String appends s as [json.Marshal] encodes it. For plain ASCII, such as an id, it
// allocates only to grow b.
func String(b []byte, s string) []byte {
	for i := range len(s) {
		if !verbatim[s[i]] {
			quoted, _ := json.Marshal(s) // a string always encodes
			return append(b, quoted...)
		}
	}
	return append(append(append(b, '"'), s...), '"')
}
