// Package compattest holds the tests of Parlor's promises: the API descriptions
// match real traffic, and what an earlier version stored, answered and exported
// still holds. The tests that are slow or need PostgreSQL have the tag e2e.
//
// The files in testdata record those versions. If a test finds that something
// in them is gone or has changed, fix the code. A new exported name or flag fails
// a test until it is promised too, by this command, which only ever adds:
//
//	go test ./internal/testing/compattest -run TestGenerate -generate
//
// It also records any fixture that is missing, and with the tag e2e those that need PostgreSQL.
package compattest
