//go:build e2e

// Package bots_test runs the examples and real engines against a real server.
package bots_test

import (
	"bytes"
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

const (
	root = "../.."
	// patience only keeps a broken test from hanging.
	patience = 10 * time.Minute
)

func TestMain(m *testing.M) { parlortest.Main(m) }

// need returns the path of a program, and fails the test if it is not installed.
func need(t *testing.T, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		path, err = exec.LookPath("/usr/games/" + name)
	}
	require.NoError(t, err, "this test needs %s", name)
	return path
}

// command returns a command that is killed if it hangs or outlives the test.
func command(t *testing.T, name string, args ...string) *exec.Cmd {
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	t.Cleanup(cancel)
	return exec.CommandContext(ctx, name, args...)
}

// start starts a command. The function that it returns waits for the command to
// succeed, and returns its standard output.
func start(t *testing.T, command *exec.Cmd) (wait func() string) {
	t.Helper()
	var stdout, stderr bytes.Buffer
	command.Stdout, command.Stderr = &stdout, &stderr
	require.NoError(t, command.Start())
	return func() string {
		t.Helper()
		require.NoError(t, command.Wait(), "%s%s", &stdout, &stderr)
		return stdout.String()
	}
}

func output(t *testing.T, command *exec.Cmd) string {
	t.Helper()
	return start(t, command)()
}

func parlorBot(t *testing.T, server *parlortest.Server, args ...string) *exec.Cmd {
	return parlortest.Command(t, append([]string{"bot", "--server", server.URL, "--key-dir", t.TempDir()}, args...)...)
}

func readFile(t *testing.T, path string) string {
	data, err := os.ReadFile(filepath.Join(root, path))
	require.NoError(t, err)
	return string(data)
}
