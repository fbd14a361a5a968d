// Package compattest holds the tests of Parlor's promises: the API descriptions
// match real traffic, and what an earlier version stored, answered and exported
// still holds.
//
// The files in testdata record that earlier version. If a test finds that something
// in them is gone or has changed, fix the code. A new exported name or flag fails
// a test until it is promised too, by this command, which only ever adds:
//
//	go test ./internal/testing/compattest -run TestGenerate -generate
//
// With -overwrite it replaces what is there, which takes promises back. To replace
// one record alone, name it: -run TestGenerate/go-api.
package compattest
