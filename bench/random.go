package main

import (
	"encoding/base64"
	"math/rand/v2"
)

// noise is far larger than any compressor's window, so pieces of it do not compress.
var noise = func() string {
	data := make([]byte, 12<<20)
	must(rand.NewChaCha8([32]byte{}).Read(data))
	return base64.RawURLEncoding.EncodeToString(data)
}()

// randomText returns random letters, digits, "-" and "_", at next to no cost to the load.
func randomText(length int) string {
	start := rand.IntN(len(noise) - length)
	return noise[start : start+length]
}
