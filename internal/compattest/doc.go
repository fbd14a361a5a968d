// Package compattest holds the tests of Parlor's promises: the API descriptions
// match real traffic, and what an earlier version stored, answered and exported
// still holds.
//
// The files in testdata are that earlier version. If a test of them fails, mend
// the code. This writes those that are missing:
//
//	go test ./internal/compattest -run TestGenerate -generate
//
// With -overwrite it replaces those that exist, which takes a promise back.
package compattest
