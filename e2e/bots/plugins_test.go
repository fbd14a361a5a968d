//go:build e2e

package bots_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestPluginIsPlayedAndThenVerifiedByAnotherBuildOfIt(t *testing.T) {
	build := func(linkerFlags string) (folder string) {
		folder = t.TempDir()
		build := command(t, "go", "build", "-buildmode=c-shared", "-ldflags="+linkerFlags, "-o", filepath.Join(folder, "noughts.wasm"), "./testdata/noughts")
		build.Env = append(os.Environ(), "GOOS=wasip1", "GOARCH=wasm", "CGO_ENABLED=0")
		output(t, build)
		return folder
	}
	records := t.TempDir()
	output(t, parlortest.Command(t, "match", "noughts", "random", "random", "-n", "1", "--plugins", build(""), "--records", records))
	files, err := filepath.Glob(filepath.Join(records, "*.json"))
	require.NoError(t, err)
	require.Len(t, files, 1)
	assert.Contains(t, output(t, parlortest.Command(t, "verify", files[0], "--plugins", build("-s"))), "ok: noughts")
}
