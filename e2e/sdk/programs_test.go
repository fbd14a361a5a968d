//go:build e2e

// Package sdk_test runs the Go SDK and the Python and JavaScript packages against a real server.
package sdk_test

import (
	"bytes"
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

// patience only keeps a broken test from hanging.
const patience = 8 * time.Minute

func TestMain(m *testing.M) { parlortest.Main(m) }

// inCheckout returns the absolute path of a file of the project.
func inCheckout(t *testing.T, path string) string {
	absolute, err := filepath.Abs(filepath.Join("../..", path))
	require.NoError(t, err)
	return absolute
}

// findPython also tries /usr/bin/python3, which another Python on the PATH may hide.
var findPython = sync.OnceValue(func() string {
	for _, python := range []string{"python3", "/usr/bin/python3"} {
		if err := exec.Command(python, "-c", "import websockets").Run(); err == nil {
			return python
		}
	}
	return ""
})

func python(t *testing.T) string {
	require.NotEmpty(t, findPython(), "this test needs python3 with the websockets package (python3-websockets)")
	return findPython()
}

// command returns a command that is killed if it hangs or outlives the test. It has a
// configuration folder of its own, and PARLOR_BIN is the parlor under test.
func command(t *testing.T, name string, args ...string) *exec.Cmd {
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	t.Cleanup(cancel)
	parlor := parlortest.Command(t)
	command := exec.CommandContext(ctx, name, args...)
	command.Env = append(parlor.Env, "PARLOR_BIN="+parlor.Path, "XDG_CONFIG_HOME="+t.TempDir())
	command.WaitDelay = time.Second
	return command
}

// withPackage lets a command's Python import the package from the checkout.
func withPackage(t *testing.T, command *exec.Cmd) *exec.Cmd {
	command.Env = append(command.Env, "PYTHONPATH="+inCheckout(t, "sdk/python/src"))
	return command
}

// output runs a command that has to succeed.
func output(t *testing.T, command *exec.Cmd) (stdout, stderr string) {
	t.Helper()
	var out, errs bytes.Buffer
	command.Stdout, command.Stderr = &out, &errs
	require.NoError(t, command.Run(), "%s\n%s%s", command, &out, &errs)
	return out.String(), errs.String()
}

func writeFile(t *testing.T, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}
