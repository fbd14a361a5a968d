package app_test

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestCommandsThatLoadAPluginTakeItsLimits(t *testing.T) {
	plugins := filepath.Join(t.TempDir(), "race")
	output, status := runParlor(t, "game", "new", plugins, "--language", "js")
	require.Zero(t, status, output)
	records := t.TempDir()
	output, status = runParlor(t, "match", "race", "random", "random", "-n", "2", "--plugins", plugins, "--records", records)
	require.Zero(t, status, output)
	for _, args := range [][]string{
		{"game", "check", filepath.Join(plugins, "race.js")},
		{"match", "race", "random", "random", "--plugins", plugins},
		{"verify", records, "--plugins", plugins},
		{"sim", "--plugins", plugins},
	} {
		output, status := runParlor(t, append(args, "--plugin-reply-bytes", "100")...)
		assert.Equal(t, 1, status, args[0])
		assert.Contains(t, output, "the limit is 100", args[0])
	}
}
