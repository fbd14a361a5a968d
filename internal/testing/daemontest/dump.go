//go:build e2e && unix

package daemontest

import (
	"bytes"
	"os/exec"
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"
)

// restriction matches the commands with which pg_dump guards a dump that is not trusted.
// An older psql does not know them.
var restriction = regexp.MustCompile(`(?m)^\\(un)?restrict .*\n`)

// Dump returns the database at a URL as SQL, for [Restore].
func Dump(t testing.TB, url string) []byte {
	t.Helper()
	dump, err := client(t, "pg_dump", "--no-owner", url).Output()
	require.NoError(t, err)
	return restriction.ReplaceAll(dump, nil)
}

// Restore fills the empty database at a URL from a [Dump].
func Restore(t testing.TB, url string, dump []byte) {
	t.Helper()
	psql := client(t, "psql", "--no-psqlrc", "--single-transaction", "--set", "ON_ERROR_STOP=1", "--file", "-", url)
	psql.Stdin = bytes.NewReader(dump)
	require.NoError(t, psql.Run())
}

func client(t testing.TB, name string, args ...string) *exec.Cmd {
	command := exec.CommandContext(t.Context(), find(t, name, "/usr/lib/postgresql/*/bin/"+name), args...)
	command.Stderr = t.Output()
	return command
}
