package main

import (
	"encoding/base64"
	"encoding/binary"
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

// newActionID returns an id like the SDKs'. Two pieces of the noise are too often the same
// for this, and a move with a repeated id is not applied.
func newActionID() string {
	data := binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint64(make([]byte, 0, 12), rand.Uint64()), rand.Uint32())
	return base64.RawURLEncoding.EncodeToString(data)
}
