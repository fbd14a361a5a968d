package compattest

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// checkPromises fails unless present has exactly the lines of a file of promises.
// Each line is one exported name or flag that later versions must keep.
func checkPromises(t *testing.T, file string, present []string) {
	t.Helper()
	promised := readPromises(t, file)
	assert.Empty(t, without(promised, present), "these are gone or have changed, and %s promises them", file)
	assert.Empty(t, without(present, promised), "these are new: hide them, or promise them with\n"+
		"go test ./internal/testing/compattest -run TestGenerate -generate")
}

func readPromises(t *testing.T, file string) []string {
	text, err := os.ReadFile(file)
	require.NoError(t, err)
	return strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
}

// recordPromises adds to the file, and takes nothing out of it.
func recordPromises(t *testing.T, file string, lines []string) {
	lines = append(lines, readPromises(t, file)...)
	slices.Sort(lines)
	save(t, file, []byte(strings.Join(slices.Compact(lines), "\n")+"\n"))
}

func without(lines, others []string) []string {
	return slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return slices.Contains(others, line) })
}
